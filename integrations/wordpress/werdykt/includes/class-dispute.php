<?php

namespace Werdykt;

/**
 * An author's objection. They may dispute the machine once, and appeal against a person once.
 */
final class Dispute {

	public const LONGEST_REASON = 2000;

	private const META = '_werdykt_disputed';

	public static function make( \WP_Comment $comment, Verdict $verdict, string $reason ): void {
		$dispute = [
			'verdict_id' => $verdict->id,
			'appeal'     => $verdict->by_person,
			'reason'     => mb_substr( $reason, 0, self::LONGEST_REASON, 'UTF-8' ),
		];
		if ( null === self::reason( $comment, $verdict ) && Tasks::add( (int) $comment->comment_ID, Tasks::DISPUTE, $dispute ) ) {
			update_comment_meta( $comment->comment_ID, self::META, wp_slash( $dispute ) );
			Worker::run( (int) $comment->comment_ID );
		}
	}

	/** Null if the verdict, as it stands, has not been disputed. */
	public static function reason( \WP_Comment $comment, Verdict $verdict ): ?string {
		$dispute = get_comment_meta( $comment->comment_ID, self::META, true );
		$applies = $dispute && $dispute['verdict_id'] === $verdict->id && $dispute['appeal'] === $verdict->by_person;
		return $applies ? $dispute['reason'] : null;
	}

	public static function forget( \WP_Comment $comment ): void {
		delete_comment_meta( $comment->comment_ID, self::META );
	}
}
