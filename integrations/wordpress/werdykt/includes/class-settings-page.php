<?php

namespace Werdykt;

/**
 * Settings → Werdykt. Opening it tests the connection.
 */
final class Settings_Page {

	private const CAPABILITY = 'manage_options';

	public static function register(): void {
		add_action( 'admin_init', [ self::class, 'add_setting' ] );
		add_action( 'admin_menu', [ self::class, 'add_page' ] );
		add_action( 'admin_post_werdykt_catch_up', [ self::class, 'catch_up' ] );
		add_filter( 'plugin_action_links_' . plugin_basename( PLUGIN_FILE ), [ self::class, 'add_link' ] );
	}

	public static function add_setting(): void {
		register_setting( 'werdykt', Settings::OPTION, [ 'type' => 'array', 'sanitize_callback' => [ Settings::class, 'sanitize' ] ] );
	}

	public static function add_page(): void {
		add_options_page( 'Werdykt', 'Werdykt', self::CAPABILITY, 'werdykt', [ self::class, 'show' ] );
	}

	public static function add_link( array $links ): array {
		$link = sprintf( '<a href="%s">%s</a>', esc_url( self::url() ), esc_html__( 'Settings', 'werdykt' ) );
		return [ 'settings' => $link ] + $links;
	}

	public static function show(): void {
		$notices = array_merge( self::test_connection(), self::backlog() );
		require dirname( __DIR__ ) . '/views/settings.php';
	}

	public static function catch_up(): void {
		check_admin_referer( 'werdykt_catch_up' );
		if ( ! current_user_can( self::CAPABILITY ) ) {
			wp_die( esc_html__( 'Only an administrator can do this.', 'werdykt' ), '', 403 );
		}
		Tasks::make_all_due();
		do_action( Installation::CRON );
		wp_safe_redirect( self::url() );
		exit;
	}

	private static function url(): string {
		return admin_url( 'options-general.php?page=werdykt' );
	}

	/** @return array[] Pairs of a notice's kind and its text. */
	private static function test_connection(): array {
		if ( ! Settings::is_connected() ) {
			return [ [ 'info', __( 'Give the address and the key. Until then, comments are not checked.', 'werdykt' ) ] ];
		}
		try {
			$caller = Api::caller();
		} catch ( Failure $failure ) {
			return [ [ 'error', $failure->getMessage() ] ];
		}
		/* translators: 1: the key's name, 2: the site's name in Werdykt. */
		$connected = __( 'Connected with the key “%1$s”, as the site “%2$s”.', 'werdykt' );
		$notices   = [ [ 'success', sprintf( $connected, $caller['name'], $caller['site'] ) ] ];
		if ( 'service' !== $caller['role'] ) {
			$notices[] = [ 'warning', __( 'This key can see other sites’ comments, and would mix them up with yours. Make one with --role service.', 'werdykt' ) ];
		} elseif ( empty( $caller['may_decide'] ) ) {
			$notices[] = [ 'warning', __( 'This key may not decide, so your moderators’ decisions and erasures of authors will wait here. Make one with --may-decide.', 'werdykt' ) ];
		}
		return $notices;
	}

	private static function backlog(): array {
		$count = Tasks::count();
		/* translators: %d: how many comments, decisions and erasures. */
		$text = sprintf( __( 'Waiting to be sent: %d.', 'werdykt' ), $count ) . ' ' . Tasks::last_problem();
		return $count ? [ [ 'warning', $text ] ] : [];
	}
}
