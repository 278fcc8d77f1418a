<?php

namespace Werdykt;

/**
 * Authors' pseudonyms, and WordPress's personal-data exporter and eraser.
 */
final class Privacy {

	private const PAGE = 50;

	public static function register(): void {
		add_filter( 'wp_privacy_personal_data_erasers', [ self::class, 'add_eraser' ], PHP_INT_MAX );
		add_filter( 'wp_privacy_personal_data_exporters', [ self::class, 'add_exporter' ] );
		add_action( 'admin_init', [ self::class, 'suggest_policy' ] );
	}

	public static function pseudonym( int $user_id, string $email ): ?string {
		if ( $user_id ) {
			return Settings::sign( "user $user_id" );
		}
		return $email ? Settings::sign( 'email ' . strtolower( $email ) ) : null;
	}

	public static function add_exporter( array $exporters ): array {
		return $exporters + [ 'werdykt' => [ 'exporter_friendly_name' => 'Werdykt', 'callback' => [ self::class, 'export' ] ] ];
	}

	/** What the plug-in keeps beside the person's comments. WordPress escapes the values. */
	public static function export( string $email, int $page = 1 ): array {
		$comments = self::comments( $email, (int) email_exists( $email ), $page );
		$items    = [];
		foreach ( $comments as $comment ) {
			$verdict = Verdict::of( $comment );
			if ( ! $verdict ) {
				continue;
			}
			$facts   = [
				[ 'name' => __( 'Comment', 'werdykt' ), 'value' => $comment->comment_content ],
				[ 'name' => __( 'Assessment', 'werdykt' ), 'value' => $verdict->reason ],
				[ 'name' => __( 'Your objection', 'werdykt' ), 'value' => Dispute::reason( $comment, $verdict ) ],
			];
			$items[] = [
				'group_id'    => 'werdykt',
				'group_label' => __( 'Comment moderation', 'werdykt' ),
				'item_id'     => "werdykt-$comment->comment_ID",
				'data'        => array_values( array_filter( $facts, fn( $fact ) => $fact['value'] ) ),
			];
		}
		return [ 'data' => $items, 'done' => count( $comments ) < self::PAGE ];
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
