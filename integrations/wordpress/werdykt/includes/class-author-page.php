<?php

namespace Werdykt;

/**
 * Where an author reads the statement of reasons or the help lines, and disputes a verdict.
 *
 * It does without the theme, whose scripts could pass its secret address to a third party.
 */
final class Author_Page {

	public static function register(): void {
		add_action( 'template_redirect', [ self::class, 'serve' ], 0 );
	}

	public static function has_news( \WP_Comment $comment ): bool {
		$verdict = self::verdict( $comment );
		return self::is_unchecked( $comment ) || ( $verdict && ( $verdict->self_harm || self::is_hidden( $comment, $verdict ) ) );
	}

	public static function serve(): void {
		if ( ! isset( $_GET['werdykt'] ) ) {
			return;
		}
		defined( 'DONOTCACHEPAGE' ) || define( 'DONOTCACHEPAGE', true );
		nocache_headers();
		header( 'Referrer-Policy: no-referrer' );
		header( 'X-Robots-Tag: noindex' );
		send_frame_options_header();

		$comment = Author_Links::comment( sanitize_key( $_GET['werdykt'] ) );
		if ( ! $comment ) {
			wp_die( esc_html__( 'This link is not valid, or the comment has been deleted.', 'werdykt' ), '', 404 );
		}
		if ( isset( $_POST['reason'] ) ) {
			self::dispute( $comment );
			wp_safe_redirect( Author_Links::url( $comment ), 303 );
		} else {
			self::show( $comment );
		}
		exit;
	}

	private static function show( \WP_Comment $comment ): void {
		$verdict   = self::verdict( $comment );
		$statement = $verdict && self::has_news( $comment ) ? self::statement( $comment, $verdict ) : self::status( $comment );
		$hidden    = $verdict && self::is_hidden( $comment, $verdict );
		$disputed  = $hidden && null !== Dispute::reason( $comment, $verdict );
		require dirname( __DIR__ ) . '/views/author.php';
	}

	private static function statement( \WP_Comment $comment, Verdict $verdict ): string {
		try {
			$statement = Api::statement( $verdict->id );
		} catch ( Failure $failure ) {
			$later = __( 'The details cannot be shown just now. Please come back later.', 'werdykt' );
			return self::status( $comment ) . ( $failure->is_final() ? '' : " $later" );
		}
		if ( ( 'publish' === $statement['action'] ) === Status::is_published( $comment ) ) {
			return $statement['text'];
		}
		// Werdykt's text would be wrong about whether the comment is shown.
		/* translators: %s: help lines. */
		$support = __( 'If things are hard for you right now, you do not have to face them alone. %s', 'werdykt' );
		return ( $statement['help_lines'] ? sprintf( $support, $statement['help_lines'] ) . "\n\n" : '' ) . self::status( $comment );
	}

	private static function status( \WP_Comment $comment ): string {
		if ( Status::is_published( $comment ) ) {
			return __( 'Your comment is published.', 'werdykt' );
		}
		return Status::is_pending( $comment )
			? __( 'Your comment has been saved, and waits to be checked.', 'werdykt' )
			: __( 'Your comment is not shown.', 'werdykt' );
	}

	private static function dispute( \WP_Comment $comment ): void {
		if ( ! wp_verify_nonce( sanitize_key( $_POST['_wpnonce'] ?? '' ), "werdykt_dispute_$comment->comment_ID" ) ) {
			wp_die( esc_html__( 'The form has expired. Go back, reload the page and send it again.', 'werdykt' ), '', 403 );
		}
		$verdict = self::verdict( $comment );
		if ( $verdict && self::is_hidden( $comment, $verdict ) && is_string( $_POST['reason'] ) ) {
			// It is escaped wherever it is shown, so nothing is stripped from it.
			Dispute::make( $comment, $verdict, wp_check_invalid_utf8( trim( wp_unslash( $_POST['reason'] ) ) ) );
		}
	}

	private static function verdict( \WP_Comment $comment ): ?Verdict {
		$verdict = Settings::get( 'trial' ) ? null : Verdict::of( $comment );
		return $verdict && $verdict->is_about( $comment ) ? $verdict : null;
	}

	private static function is_unchecked( \WP_Comment $comment ): bool {
		return ! Settings::get( 'trial' ) && Status::is_pending( $comment ) && Tasks::waits( (int) $comment->comment_ID, Tasks::ANALYSE );
	}

	private static function is_hidden( \WP_Comment $comment, Verdict $verdict ): bool {
		return 'publish' !== $verdict->action && ! Status::is_published( $comment );
	}
}
