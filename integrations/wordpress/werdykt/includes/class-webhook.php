<?php

namespace Werdykt;

/**
 * Receives Werdykt's events, signed as Standard Webhooks.
 */
final class Webhook {

	private const TOLERANCE = 5 * MINUTE_IN_SECONDS;

	public static function register(): void {
		add_action( 'rest_api_init', [ self::class, 'add_route' ] );
	}

	public static function url(): string {
		return rest_url( 'werdykt/v1/events' );
	}

	public static function add_route(): void {
		register_rest_route(
			'werdykt/v1',
			'/events',
			[
				'methods'             => 'POST',
				'permission_callback' => [ self::class, 'is_signed' ],
				'callback'            => [ self::class, 'receive' ],
			]
		);
	}

	public static function is_signed( \WP_REST_Request $request ): bool {
		$secret    = base64_decode( substr( Settings::get( 'webhook_secret' ), strlen( 'whsec_' ) ), true );
		$timestamp = (string) $request->get_header( 'webhook-timestamp' );
		if ( ! $secret || abs( time() - (int) $timestamp ) > self::TOLERANCE ) {
			return false;
		}
		$message  = $request->get_header( 'webhook-id' ) . ".$timestamp." . $request->get_body();
		$expected = 'v1,' . base64_encode( hash_hmac( 'sha256', $message, $secret, true ) );
		foreach ( explode( ' ', (string) $request->get_header( 'webhook-signature' ) ) as $signature ) {
			if ( hash_equals( $expected, $signature ) ) {
				return true;
			}
		}
		return false;
	}

	public static function receive( \WP_REST_Request $request ): \WP_REST_Response {
		$comment_id = Events::take( (array) json_decode( $request->get_body(), true ) );
		if ( $comment_id ) {
			Worker::run( $comment_id );
		}
		return new \WP_REST_Response( null, 204 );
	}
}
