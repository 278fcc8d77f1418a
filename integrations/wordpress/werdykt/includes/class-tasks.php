<?php

namespace Werdykt;

/**
 * What is still to be asked of Werdykt. A task is stored before it is tried, so an outage loses none.
 */
final class Tasks {

	public const ANALYSE      = 'analyse';
	public const DECIDE       = 'decide';
	public const DISPUTE      = 'dispute';
	public const REFRESH      = 'refresh';
	public const ERASE        = 'erase';
	public const ERASE_AUTHOR = 'erase_author';

	/** The comment ID of a task that is about no one comment. */
	public const NO_COMMENT = 0;

	private const LONGEST_PAUSE = 15 * MINUTE_IN_SECONDS;

	public static function create_table(): void {
		global $wpdb;
		require_once ABSPATH . 'wp-admin/includes/upgrade.php';
		dbDelta(
			"CREATE TABLE {$wpdb->prefix}werdykt_tasks (
				id bigint(20) unsigned NOT NULL AUTO_INCREMENT,
				comment_id bigint(20) unsigned NOT NULL,
				kind varchar(20) NOT NULL,
				details text NOT NULL,
				attempts int(10) unsigned NOT NULL DEFAULT 0,
				due_at bigint(20) unsigned NOT NULL,
				problem text,
				PRIMARY KEY  (id),
				KEY comment_id (comment_id)
			) {$wpdb->get_charset_collate()};"
		);
	}

	public static function drop_table(): void {
		global $wpdb;
		$wpdb->query( "DROP TABLE IF EXISTS {$wpdb->prefix}werdykt_tasks" );
	}

	/** It takes the place of the comment's earlier task of that kind. False if it was not stored. */
	public static function add( int $comment_id, string $kind, array $details = [] ): bool {
		global $wpdb;
		if ( self::NO_COMMENT !== $comment_id ) {
			self::cancel( $comment_id, $kind );
		}
		$row = [ 'comment_id' => $comment_id, 'kind' => $kind, 'details' => wp_json_encode( $details ), 'due_at' => time() ];
		return (bool) $wpdb->insert( "{$wpdb->prefix}werdykt_tasks", $row );
	}

	/** Without a kind, all of the comment's tasks. */
	public static function cancel( int $comment_id, ?string $kind = null ): void {
		global $wpdb;
		$wpdb->delete( "{$wpdb->prefix}werdykt_tasks", [ 'comment_id' => $comment_id ] + array_filter( [ 'kind' => $kind ] ) );
	}

	public static function waits( int $comment_id, string $kind ): bool {
		global $wpdb;
		return (bool) $wpdb->get_var(
			$wpdb->prepare( "SELECT id FROM {$wpdb->prefix}werdykt_tasks WHERE comment_id = %d AND kind = %s", $comment_id, $kind )
		);
	}

	public static function first( int $comment_id ): ?object {
		global $wpdb;
		return $wpdb->get_row(
			$wpdb->prepare( "SELECT * FROM {$wpdb->prefix}werdykt_tasks WHERE comment_id = %d ORDER BY id LIMIT 1", $comment_id )
		);
	}

	/** @return int[] The comments that have a task due, the longest overdue first. */
	public static function due(): array {
		global $wpdb;
		$ids = $wpdb->get_col(
			$wpdb->prepare(
				"SELECT comment_id FROM {$wpdb->prefix}werdykt_tasks
				GROUP BY comment_id HAVING MAX(due_at) <= %d ORDER BY MAX(due_at), MIN(id) LIMIT 1000",
				time()
			)
		);
		return array_map( 'intval', $ids );
	}

	public static function finish( object $task ): void {
		global $wpdb;
		$wpdb->delete( "{$wpdb->prefix}werdykt_tasks", [ 'id' => $task->id ] );
	}

	/** After an outage it goes to the back of the line. After a refusal the pause doubles. */
	public static function postpone( object $task, Failure $failure ): void {
		global $wpdb;
		$pause = $failure->is_outage() ? 0 : min( MINUTE_IN_SECONDS * 2 ** $task->attempts, self::LONGEST_PAUSE );
		$wpdb->update(
			"{$wpdb->prefix}werdykt_tasks",
			[ 'attempts' => $task->attempts + 1, 'due_at' => time() + $pause, 'problem' => $failure->getMessage() ],
			[ 'id' => $task->id ]
		);
	}

	public static function make_all_due(): void {
		global $wpdb;
		$wpdb->query( "UPDATE {$wpdb->prefix}werdykt_tasks SET due_at = 0" );
	}

	public static function count(): int {
		global $wpdb;
		return (int) $wpdb->get_var( "SELECT COUNT(*) FROM {$wpdb->prefix}werdykt_tasks" );
	}

	public static function last_problem(): ?string {
		global $wpdb;
		return $wpdb->get_var(
			"SELECT problem FROM {$wpdb->prefix}werdykt_tasks WHERE problem IS NOT NULL ORDER BY due_at DESC LIMIT 1"
		);
	}
}
