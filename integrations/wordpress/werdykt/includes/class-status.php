<?php

namespace Werdykt;

/**
 * The only place where the plug-in changes a comment's status.
 *
 * A comment has a ceiling: the status that it would have without Werdykt. The plug-in may put it
 * lower and lift it back, but never above. So it cannot publish what WordPress or Akismet holds.
 */
final class Status {

	private const CEILING = '_werdykt_ceiling';

	private static bool $moving = false;

	/** Whether the change under way is the plug-in's own. */
	public static function is_moving(): bool {
		return self::$moving;
	}

	public static function is_published( \WP_Comment $comment ): bool {
		return '1' === $comment->comment_approved;
	}

	public static function is_pending( \WP_Comment $comment ): bool {
		return '0' === $comment->comment_approved;
	}

	public static function is_binned( \WP_Comment $comment ): bool {
		return in_array( $comment->comment_approved, [ 'trash', 'spam' ], true );
	}

	/** @param string $status As wp_get_comment_status() names it. */
	public static function keep_ceiling( \WP_Comment $comment, string $status ): void {
		add_comment_meta( $comment->comment_ID, self::CEILING, $status, true );
	}

	/** The present status becomes the ceiling. */
	public static function reset_ceiling( \WP_Comment $comment ): void {
		delete_comment_meta( $comment->comment_ID, self::CEILING );
	}

	public static function follow( \WP_Comment $comment, Verdict $verdict, ?Verdict $before ): void {
		$rejection_lifted = $before && 'reject' === $before->action;
		if ( $rejection_lifted || ! self::is_binned( $comment ) ) {
			self::apply( $comment, $verdict->action, $verdict->by_person && Settings::get( 'trust_approvals' ) );
		}
	}

	/** While a comment waits for its verdict. An outage frees nothing that an earlier verdict hid. */
	public static function fall_back( \WP_Comment $comment ): void {
		$action = Settings::get( 'when_down' );
		if ( ! self::is_binned( $comment ) && ( 'hold' === $action || ! Verdict::of( $comment ) ) ) {
			self::apply( $comment, $action, false );
		}
	}

	/** @param bool $ends_wait It counts as the approval that WordPress holds the comment for. */
	private static function apply( \WP_Comment $comment, string $action, bool $ends_wait ): void {
		$status  = wp_get_comment_status( $comment );
		$ceiling = get_comment_meta( $comment->comment_ID, self::CEILING, true ) ?: $status;
		if ( Settings::get( 'trial' ) || ! $status || ! in_array( $ceiling, [ 'approved', 'unapproved' ], true ) ) {
			return;
		}
		$awaits_akismet = 'approved' !== $status && get_comment_meta( $comment->comment_ID, 'akismet_error', true );
		$may_publish    = ( 'approved' === $ceiling || $ends_wait ) && ! $awaits_akismet;

		self::keep_ceiling( $comment, $ceiling );
		self::$moving = true;
		try {
			if ( 'reject' === $action ) {
				self::bin( $comment );
			} else {
				self::show( $comment, 'publish' === $action && $may_publish ? '1' : '0' );
			}
		} finally {
			self::$moving = false;
		}
		if ( wp_get_comment_status( $comment->comment_ID ) === $ceiling ) {
			self::reset_ceiling( $comment );
		}
	}

	private static function bin( \WP_Comment $comment ): void {
		if ( self::is_binned( $comment ) ) {
			return;
		}
		// On a site without a bin, wp_trash_comment() deletes for good, and no appeal could undo that.
		if ( EMPTY_TRASH_DAYS ) {
			wp_trash_comment( $comment );
		} else {
			wp_spam_comment( $comment );
		}
	}

	private static function show( \WP_Comment $comment, string $approved ): void {
		if ( $approved !== $comment->comment_approved ) {
			wp_set_comment_status( $comment, $approved ? 'approve' : 'hold' );
			delete_comment_meta( $comment->comment_ID, '_wp_trash_meta_status' );
			delete_comment_meta( $comment->comment_ID, '_wp_trash_meta_time' );
		}
	}
}
