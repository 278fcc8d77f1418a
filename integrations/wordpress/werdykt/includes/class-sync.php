<?php

namespace Werdykt;

/**
 * What each kind of task does. All of them are harmless to repeat.
 */
final class Sync {

	/**
	 * A kind is the name of the method that does it.
	 *
	 * @throws Failure If the task is to be tried again.
	 */
	public static function perform( string $kind, int $comment_id, array $details ): void {
		[ self::class, $kind ]( $comment_id, $details );
	}

	/** If the comment still lacks its verdict, it gets what the owner chose. */
	public static function fall_back( int $comment_id ): void {
		$comment = Tasks::waits( $comment_id, Tasks::ANALYSE ) ? self::fresh( $comment_id ) : null;
		if ( $comment ) {
			Status::fall_back( $comment );
		}
	}

	private static function analyse( int $comment_id ): void {
		$sent = self::fresh( $comment_id );
		if ( $sent && ! Status::is_binned( $sent ) ) {
			self::adopt( $comment_id, Api::analyse( $sent ), true );
		}
	}

	private static function refresh( int $comment_id ): void {
		$verdicts = Api::verdicts( $comment_id );
		$comment  = self::fresh( $comment_id );
		if ( $verdicts ) {
			self::adopt( $comment_id, $verdicts[0], false );
		} elseif ( $comment ) {
			Verdict::erase( $comment );
		}
	}

	/** A decision is about the wording that the moderator saw, whatever became of the comment since. */
	private static function decide( int $comment_id, array $details ): void {
		$is_seen = fn( ?Verdict $verdict ) => $verdict && $verdict->wording === $details['wording'];
		$verdict = Api::verdicts( $comment_id )[0] ?? null;
		$comment = self::fresh( $comment_id );
		$intact  = $comment && ! Verdict::is_erased( $comment )
			&& Verdict::fingerprint( $comment->comment_content ) === $details['wording'];
		if ( $intact && ! $is_seen( $verdict ) ) {
			$verdict = Api::analyse( $comment ); // Werdykt does not have it yet, or any more.
		}
		if ( $is_seen( $verdict ) ) {
			self::adopt( $comment_id, Api::decide( $verdict->id, $details['decision'] ), false );
		}
	}

	/** A verdict that has been superseded or erased since needs no dispute. */
	private static function dispute( int $comment_id, array $details ): void {
		try {
			Api::dispute( $details['verdict_id'], $details['reason'] );
		} catch ( Failure $failure ) {
			if ( ! $failure->is_final() ) {
				throw $failure;
			}
		}
		Tasks::add( $comment_id, Tasks::REFRESH );
	}

	private static function erase( int $comment_id ): void {
		foreach ( Api::verdicts( $comment_id ) as $verdict ) {
			Api::erase_verdict( $verdict->id );
		}
	}

	private static function erase_author( int $no_comment, array $details ): void {
		Api::erase_author( $details['pseudonym'] );
	}

	/**
	 * Keeps a verdict, unless the comment was edited or erased meanwhile.
	 * It changes the status only if no moderator's decision is still on its way from here.
	 *
	 * @param bool $awaited The comment waits for it, so it counts even if it is no news.
	 */
	private static function adopt( int $comment_id, Verdict $verdict, bool $awaited ): void {
		$comment = self::fresh( $comment_id );
		if ( ! $comment || ! $verdict->is_about( $comment ) || Tasks::waits( $comment_id, Tasks::ERASE ) ) {
			return;
		}
		$before = Verdict::of( $comment );
		$news   = $awaited || ! $before || ! $verdict->stands_as( $before );
		if ( $news && ! Tasks::waits( $comment_id, Tasks::DECIDE ) ) {
			Status::follow( $comment, $verdict, $before );
		}
		$verdict->save( $comment );
	}

	/** Past the cache, since another process may have changed it. */
	private static function fresh( int $comment_id ): ?\WP_Comment {
		wp_cache_delete( $comment_id, 'comment' );
		wp_cache_delete( $comment_id, 'comment_meta' );
		return get_comment( $comment_id );
	}
}
