<?php
// A must-use plug-in for the tests. It writes down mail and requests, and answers for Akismet's server.

function write_down( $name, $value ) {
	file_put_contents( dirname( ABSPATH ) . "/$name.jsonl", json_encode( $value ) . "\n", FILE_APPEND );
}

add_filter( 'wp_is_comment_flood', '__return_false', 99 );
add_filter( 'pre_option_show_avatars', '__return_zero' );
remove_action( 'admin_init', '_maybe_update_core' );
remove_action( 'admin_init', '_maybe_update_plugins' );
remove_action( 'admin_init', '_maybe_update_themes' );

add_filter(
	'pre_wp_mail',
	function ( $sent, $mail ) {
		write_down( 'mail', $mail['subject'] );
		return true;
	},
	10,
	2
);

add_filter(
	'pre_http_request',
	function ( $response, $request, $url ) {
		if ( str_starts_with( $url, WP_HOME ) ) { // PHP's own server cannot answer itself.
			return [ 'headers' => [], 'body' => '<html>', 'response' => [ 'code' => 200 ] ];
		}
		if ( '127.0.0.1' === wp_parse_url( $url, PHP_URL_HOST ) ) {
			write_down( 'requests', [ 'url' => $url, 'body' => $request['body'], 'headers' => $request['headers'] ] );
			return $response;
		}
		if ( ! str_contains( $url, 'rest.akismet.com' ) ) {
			return new WP_Error( 'blocked', 'The tests stay on loopback.' );
		}
		$body = str_contains( $url, 'verify-key' ) ? 'valid' : get_option( 'akismet_says' );
		return [ 'headers' => [], 'body' => $body, 'response' => [ 'code' => 200 ] ];
	},
	10,
	3
);
