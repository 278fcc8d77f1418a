<?php

namespace Werdykt;

/**
 * Authors' pseudonyms, and WordPress's personal-data eraser.
 */
final class Privacy {

	private const PAGE = 50;

	public static function register(): void {
		add_filter( 'wp_privacy_personal_data_erasers', [ self::class, 'add_eraser' ], PHP_INT_MAX );
		add_action( 'admin_init', [ self::class, 'suggest_policy' ] );
	}

	public static function pseudonym( int $user_id, string $email ): ?string {
		if ( $user_id ) {
			return Settings::sign( "user $user_id" );
		}
		return $email ? Settings::sign( 'email ' . strtolower( $email ) ) : null;
	}

	/** Ahead of WordPress's own, which blanks the addresses that comments are found by. */
	public static function add_eraser( array $erasers ): array {
		return [ 'werdykt' => [ 'eraser_friendly_name' => 'Werdykt', 'callback' => [ self::class, 'erase' ] ] ] + $erasers;
	}

	/** By pseudonym for comments that WordPress has deleted, and by ID for those that Werdykt imported. */
	public static function erase( string $email, int $page = 1 ): array {
		$user_id  = (int) email_exists( $email );
		$comments = self::comments( $email, $user_id, $page );
		$ids      = [];
		foreach ( $comments as $comment ) {
			$ids[] = (int) $comment->comment_ID;
			Tasks::cancel( (int) $comment->comment_ID );
			Tasks::add( (int) $comment->comment_ID, Tasks::ERASE );
			Verdict::erase( $comment );
		}
		if ( 1 === $page ) {
			$ids[] = Tasks::NO_COMMENT;
			foreach ( array_unique( [ self::pseudonym( $user_id, $email ), self::pseudonym( 0, $email ) ] ) as $pseudonym ) {
				Tasks::add( Tasks::NO_COMMENT, Tasks::ERASE_AUTHOR, [ 'pseudonym' => $pseudonym ] );
			}
		}
		if ( Settings::is_connected() ) {
			Worker::run_many( $ids );
		}

		$waiting = (bool) array_filter( $ids, [ Tasks::class, 'first' ] );
		$message = __( 'Werdykt has not erased everything yet. WordPress will keep asking until it has.', 'werdykt' );
		return [
			'items_removed'  => (bool) $comments,
			'items_retained' => $waiting,
			'messages'       => $waiting ? [ esc_html( $message ) ] : [],
			'done'           => count( $comments ) < self::PAGE,
		];
	}

	public static function suggest_policy(): void {
		$text = __( 'Comments are checked automatically by Werdykt, our moderation software. It receives the comment, the one that it answers, and a pseudonym of its author, but not your name, e-mail address or IP address. If your comment is held or rejected, you can read why and ask for a person to look at it. If you agree to cookies when you comment, one of them lets you find that page again.', 'werdykt' );
		wp_add_privacy_policy_content( 'Werdykt', wpautop( esc_html( $text ) ) );
	}

	/** @return \WP_Comment[] Of any status. WP_Comment_Query cannot ask for an address or a user. */
	private static function comments( string $email, int $user_id, int $page ): array {
		global $wpdb;
		$rows = $wpdb->get_results(
			$wpdb->prepare(
				"SELECT * FROM $wpdb->comments WHERE comment_author_email = %s OR (user_id = %d AND user_id > 0)
				ORDER BY comment_ID LIMIT %d OFFSET %d",
				$email,
				$user_id,
				self::PAGE,
				( $page - 1 ) * self::PAGE
			)
		);
		return array_map( 'get_comment', $rows );
	}
}
