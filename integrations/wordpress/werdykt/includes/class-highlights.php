<?php

namespace Werdykt;

/**
 * Quotes the words that a verdict rests on, with a little of what surrounds them.
 */
final class Highlights {

	private const CONTEXT = 30;
	private const MOST    = 20;

	/** @return string Escaped HTML, empty if there is nothing to mark. */
	public static function html( string $text, array $spans ): string {
		$characters = preg_split( '//u', $text, -1, PREG_SPLIT_NO_EMPTY ) ?: [];
		$quote      = fn( int $start, int $end ) => htmlspecialchars( self::slice( $characters, $start, $end ), ENT_QUOTES, 'UTF-8' );

		$html  = '';
		$shown = 0;
		foreach ( array_slice( self::ranges( $characters, $spans ), 0, self::MOST ) as [ $start, $end ] ) {
			$lead = $html ? self::CONTEXT : 0;
			if ( $start - $shown > $lead + self::CONTEXT ) {
				$html .= $quote( $shown, $shown + $lead ) . '…';
				$shown = $start - self::CONTEXT;
			}
			$html .= $quote( $shown, $start ) . '<mark>' . $quote( $start, $end ) . '</mark>';
			$shown = $end;
		}
		$end = $shown + self::CONTEXT;
		return $html ? $html . $quote( $shown, $end ) . ( $end < count( $characters ) ? '…' : '' ) : '';
	}

	/** In order, with overlaps merged, and without spans that do not fit this text. */
	private static function ranges( array $characters, array $spans ): array {
		$ranges = [];
		foreach ( wp_list_sort( $spans, 'start' ) as [ 'start' => $start, 'end' => $end, 'text' => $text ] ) {
			if ( self::slice( $characters, $start, $end ) !== $text ) {
				continue;
			}
			$last = count( $ranges ) - 1;
			if ( $ranges && $start <= $ranges[ $last ][1] ) {
				$ranges[ $last ][1] = max( $end, $ranges[ $last ][1] );
			} else {
				$ranges[] = [ $start, $end ];
			}
		}
		return $ranges;
	}

	private static function slice( array $characters, int $start, int $end ): string {
		return implode( '', array_slice( $characters, $start, $end - $start ) );
	}
}
