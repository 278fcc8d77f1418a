<?php

namespace Werdykt;

/**
 * Watches what others do to a comment's status, and passes on what people decide.
 */
final class Decisions {

	public static function register(): void {
		Moderator::register();
		add_action( 'transition_comment_status', [ self::class, 'notice' ], PHP_INT_MAX, 3 );
	}

	public static function notice( $new, $old, \WP_Comment $comment ): void {
		if ( Status::is_moving() || ! Intake::covers( $comment->comment_type ) ) {
			return;
		}
		$decision = Moderator::is_deciding( $comment ) ? self::decision( $new, $old ) : null;
		if ( in_array( $new, [ 'trash', 'spam' ], true ) && $decision ) {
			Status::keep_ceiling( $comment, $old ); // An appeal may bring it back.
		} else {
			Status::reset_ceiling( $comment );
		}

		if ( $decision ) {
			self::pass_on( $comment, $decision );
		} elseif ( 'approved' === $new && doing_action( 'akismet_schedule_cron_recheck' ) ) {
			self::check_again( $comment );
		}
	}

	/** Unapproving decides nothing yet, and emptying the bin nothing new. */
	private static function decision( $new, $old ): ?array {
		if ( 'approved' === $new ) {
			return [ 'action' => 'publish' ];
		}
		if ( 'spam' === $new || ( 'spam' === $old && 'trash' === $new ) ) {
			return [ 'action' => 'reject', 'rule' => 'spam' ];
		}
		$removed = in_array( $new, [ 'trash', 'delete' ], true ) && in_array( $old, [ 'approved', 'unapproved' ], true );
		return $removed ? [ 'action' => 'reject' ] : null;
	}

	private static function pass_on( \WP_Comment $comment, array $decision ): void {
		$id = (int) $comment->comment_ID;
		Tasks::cancel( $id, Tasks::ANALYSE );
		Tasks::add(
			$id,
			Tasks::DECIDE,
			[
				'decision' => $decision + [ 'moderator' => Moderator::name() ],
				'wording'  => Verdict::fingerprint( $comment->comment_content ),
			]
		);
		Worker::run_at_shutdown( $id );
	}

	/** After an outage of its own, Akismet approves whatever is not spam, even what Werdykt holds. */
	private static function check_again( \WP_Comment $comment ): void {
		Tasks::add( (int) $comment->comment_ID, Tasks::ANALYSE );
		$verdict = Verdict::of( $comment );
		if ( $verdict ) {
			Status::follow( $comment, $verdict, null );
		}
		Worker::run( (int) $comment->comment_ID );
	}
}
