<?php

namespace Werdykt;

/**
 * Sets a site up, and clears it away.
 */
final class Installation {

	public const CRON = 'werdykt_catch_up';

	private const OPTIONS = [
		'werdykt_settings',
		'werdykt_version',
		'werdykt_secret',
		'werdykt_installed_at',
		'werdykt_last_event',
	];

	private const COMMENT_META = [ '_werdykt_verdict', '_werdykt_erased', '_werdykt_ceiling', '_werdykt_disputed' ];

	public static function register(): void {
		add_filter( 'cron_schedules', [ self::class, 'add_schedule' ] );
		add_action( 'init', [ self::class, 'load_translations' ], 0 );
		add_action( 'init', [ self::class, 'set_up' ], 0 );
		register_deactivation_hook( PLUGIN_FILE, [ self::class, 'stop' ] );
	}

	public static function add_schedule( array $schedules ): array {
		// Not translated, since WordPress may ask for schedules before it can load translations.
		return $schedules + [ 'werdykt_minute' => [ 'interval' => MINUTE_IN_SECONDS, 'display' => 'Werdykt' ] ];
	}

	public static function load_translations(): void {
		load_plugin_textdomain( 'werdykt', false, dirname( plugin_basename( PLUGIN_FILE ) ) . '/languages' );
	}

	/** No activation hook runs after an update, or for each site of a network. */
	public static function set_up(): void {
		if ( VERSION !== get_option( 'werdykt_version' ) ) {
			Tasks::create_table();
			add_option( 'werdykt_secret', bin2hex( random_bytes( 32 ) ) );
			add_option( 'werdykt_installed_at', time() );
			update_option( 'werdykt_version', VERSION );
		}
		if ( ! wp_next_scheduled( self::CRON ) ) {
			wp_schedule_event( time(), 'werdykt_minute', self::CRON );
		}
	}

	public static function stop(): void {
		wp_clear_scheduled_hook( self::CRON );
	}

	public static function remove(): void {
		self::stop();
		Tasks::drop_table();
		foreach ( self::OPTIONS as $option ) {
			delete_option( $option );
		}
		foreach ( self::COMMENT_META as $key ) {
			delete_metadata( 'comment', 0, $key, '', true );
		}
	}
}
