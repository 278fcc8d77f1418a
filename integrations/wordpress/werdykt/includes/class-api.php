<?php

namespace Werdykt;

/**
 * Werdykt's HTTP API. Every method throws a Failure unless Werdykt itself answered as it should.
 */
final class Api {

	private const TIMEOUT = 10;

	public static function caller(): array {
		return self::request( 'GET', '/sessions/current', null, 'role' );
	}

	/** Harmless to repeat: the same text gets its verdict as it stands. */
	public static function analyse( \WP_Comment $comment ): Verdict {
		$parent = $comment->comment_parent ? get_comment( $comment->comment_parent ) : null;
		$sent   = [
			'ref'        => (string) $comment->comment_ID,
			'text'       => $comment->comment_content,
			'format'     => 'html',
			'context'    => $parent && ! Verdict::is_erased( $parent ) ? $parent->comment_content : null,
			'author'     => Privacy::pseudonym( (int) $comment->user_id, $comment->comment_author_email ),
			'thread'     => (string) $comment->comment_post_ID,
			'url'        => get_permalink( $comment->comment_post_ID ) . "#comment-$comment->comment_ID",
			'created_at' => gmdate( 'c', max( 0, (int) strtotime( "$comment->comment_date_gmt UTC" ) ) ),
		];
		$body   = [ 'comments' => [ $sent ], 'explain_in' => Settings::language() ];
		return Verdict::from_reply( self::request( 'POST', '/analyze-batch', $body, 'results' )['results'][0] ?? [] );
	}

	/** @return Verdict[] One for each wording that is still kept, the one in force first. */
	public static function verdicts( int $comment_id ): array {
		$items = self::request( 'GET', "/verdicts?ref=$comment_id", null, 'items' )['items'];
		usort( $items, fn( $a, $b ) => isset( $a['superseded_by'] ) <=> isset( $b['superseded_by'] ) );
		return array_map( [ Verdict::class, 'from_reply' ], $items );
	}

	public static function decide( string $verdict_id, array $decision ): Verdict {
		return Verdict::from_reply( self::request( 'PUT', "/verdicts/$verdict_id/decision", $decision, 'action' ) );
	}

	public static function statement( string $verdict_id ): array {
		return self::request( 'GET', "/verdicts/$verdict_id/statement?language=" . Settings::language(), null, 'text' );
	}

	public static function dispute( string $verdict_id, string $reason ): void {
		$body = [ 'reason' => $reason ?: null, 'explain_in' => Settings::language() ];
		self::request( 'POST', "/verdicts/$verdict_id/disputes", $body, 'after' );
	}

	public static function events( int $after, int $limit ): array {
		return self::request( 'GET', "/events?after=$after&limit=$limit", null, 'items' )['items'];
	}

	public static function erase_verdict( string $verdict_id ): void {
		self::request( 'DELETE', "/verdicts/$verdict_id" );
	}

	public static function erase_author( string $pseudonym ): void {
		self::request( 'DELETE', "/authors/$pseudonym", null, 'erased' );
	}

	/** @param string|null $field What the reply must hold. Without one, it must be empty. */
	private static function request( string $method, string $path, ?array $body = null, ?string $field = null ): array {
		$response = wp_remote_request(
			Settings::get( 'address' ) . $path,
			[
				'method'      => $method,
				'body'        => $body ? wp_json_encode( $body ) : null,
				'timeout'     => self::TIMEOUT,
				'redirection' => 0, // The key must go nowhere else.
				'headers'     => [
					'Authorization' => 'Bearer ' . Settings::get( 'key' ),
					'Content-Type'  => 'application/json',
				],
			]
		);
		if ( is_wp_error( $response ) ) {
			/* translators: %s: a network error. */
			throw new Failure( sprintf( __( 'Werdykt does not answer: %s', 'werdykt' ), $response->get_error_message() ) );
		}
		$status = (int) wp_remote_retrieve_response_code( $response );
		$reply  = (array) json_decode( wp_remote_retrieve_body( $response ), true );
		if ( $field ? 200 === $status && isset( $reply[ $field ] ) : 204 === $status ) {
			return $reply;
		}
		throw self::refusal( $status, $reply );
	}

	private static function refusal( int $status, array $problem ): Failure {
		if ( ! isset( $problem['code'], $problem['detail'] ) ) {
			/* translators: %d: an HTTP status. */
			$message = __( 'The answer (HTTP %d) is not from Werdykt. Give the address of its API, not of its dashboard.', 'werdykt' );
			return new Failure( sprintf( $message, $status ) );
		}
		if ( 401 === $status ) {
			return new Failure( __( 'Werdykt does not know this key. Make a new one, and paste it here.', 'werdykt' ), $status );
		}
		/* translators: %s: Werdykt's own message. */
		return new Failure( sprintf( __( 'Werdykt refused: %s', 'werdykt' ), $problem['detail'] ), $status );
	}
}
