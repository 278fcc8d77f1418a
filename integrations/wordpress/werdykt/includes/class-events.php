<?php

namespace Werdykt;

/**
 * News from Werdykt, pushed or polled.
 *
 * An event only says which comment to ask about, and what counts is the verdict as it then stands.
 * So an event that comes twice, late or out of order does no harm.
 */
final class Events {

	private const LAST_READ = 'werdykt_last_event';
	private const PAGE      = 100;
	private const PAGES     = 10;

	/** @return int|null The comment that now has a task. */
	public static function take( array $event ): ?int {
		$ref     = (string) ( $event['ref'] ?? '' );
		$comment = preg_match( '/^[1-9]\d*$/D', $ref ) ? get_comment( (int) $ref ) : null;
		$is_news = 0 === strpos( $event['type'] ?? '', 'verdict.' )
			&& empty( $event['details']['by_site'] )
			&& strtotime( $event['at'] ?? '' ) >= (int) get_option( 'werdykt_installed_at' );
		if ( ! $comment || ! $is_news ) {
			return null;
		}
		Tasks::add( (int) $ref, Tasks::REFRESH );
		return (int) $ref;
	}

	public static function poll(): void {
		for ( $page = 0; $page < self::PAGES; $page++ ) {
			if ( ! self::read_page() ) {
				return;
			}
		}
	}

	/**
	 * It reads the last event again. If that is gone, this is another server or a restored one,
	 * whose sequence numbers mean something else, and reading starts over.
	 *
	 * @return bool Whether there may be more.
	 */
	private static function read_page(): bool {
		$last   = get_option( self::LAST_READ );
		$events = Api::events( $last ? $last['sequence'] - 1 : 0, self::PAGE );
		$full   = count( $events ) === self::PAGE;
		if ( $last && self::place( array_shift( $events ) ?? [] ) !== $last ) {
			return delete_option( self::LAST_READ );
		}
		foreach ( $events as $event ) {
			self::take( $event );
		}
		if ( $events ) {
			update_option( self::LAST_READ, self::place( end( $events ) ), false );
		}
		return $full;
	}

	private static function place( array $event ): array {
		return wp_array_slice_assoc( $event, [ 'sequence', 'at' ] );
	}
}
