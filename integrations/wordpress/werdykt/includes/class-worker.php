<?php

namespace Werdykt;

/**
 * Works through the tasks: at once where it can, and every minute for those that are left.
 *
 * A comment's tasks run in order, and in one process at a time.
 */
final class Worker {

	private const SECONDS_A_TURN = 15;

	/** After an outage, the rest of this request does not wait for Werdykt again. */
	private static bool $outage = false;

	/** @var int[] */
	private static array $at_shutdown = [];

	public static function register(): void {
		add_action( Installation::CRON, [ self::class, 'catch_up' ] );
		add_action( 'shutdown', fn() => self::run_many( self::$at_shutdown ), 0 );
	}

	public static function catch_up(): void {
		try {
			Events::poll();
		} catch ( Failure $failure ) {
			self::$outage = $failure->is_outage();
		}
		self::run_many( Tasks::due() );
	}

	public static function run_at_shutdown( int $comment_id ): void {
		self::$at_shutdown[ $comment_id ] = $comment_id;
	}

	/** What does not fit in a turn is left for the next. */
	public static function run_many( array $comment_ids ): void {
		$deadline = time() + self::SECONDS_A_TURN;
		foreach ( $comment_ids as $comment_id ) {
			if ( time() < $deadline ) {
				self::run( $comment_id );
			}
		}
	}

	public static function run( int $comment_id ): void {
		global $wpdb;
		$lock = 'werdykt_' . md5( DB_NAME . " $wpdb->prefix $comment_id" );
		if ( '0' === $wpdb->get_var( $wpdb->prepare( 'SELECT GET_LOCK(%s, %d)', $lock, self::SECONDS_A_TURN ) ) ) {
			return;
		}
		try {
			do {
				$task = Tasks::first( $comment_id );
			} while ( $task && ! self::$outage && self::attempt( $task ) );
			Sync::fall_back( $comment_id );
		} finally {
			$wpdb->query( $wpdb->prepare( 'SELECT RELEASE_LOCK(%s)', $lock ) );
		}
	}

	private static function attempt( object $task ): bool {
		try {
			Sync::perform( $task->kind, (int) $task->comment_id, json_decode( $task->details, true ) );
		} catch ( Failure $failure ) {
			self::$outage = $failure->is_outage();
			Tasks::postpone( $task, $failure );
			return false;
		}
		Tasks::finish( $task );
		return true;
	}
}
