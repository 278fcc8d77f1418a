<?php

namespace Werdykt;

/**
 * Tells a person's decision from a program's.
 *
 * Being logged in proves nothing: Akismet's "Check for Spam" runs as a moderator, and so does the
 * deletion of a post with its comments. The request must be one of WordPress's own ways to
 * moderate, and must name the comment.
 */
final class Moderator {

	/** By admin page or Ajax action, the field that names the comments. */
	private const FIELDS = [
		'comment.php'       => [ 'c', 'comment_ID' ],
		'edit-comments.php' => [ 'delete_comments', 'ids' ],
		'delete-comment'    => [ 'id' ],
		'dim-comment'       => [ 'id' ],
		'edit-comment'      => [ 'comment_ID' ],
		'replyto-comment'   => [ 'comment_ID' ],
	];

	private static int $named_by_rest = 0;

	public static function register(): void {
		add_filter( 'rest_request_before_callbacks', [ self::class, 'notice_rest_request' ], 10, 3 );
	}

	public static function notice_rest_request( $response, $handler, \WP_REST_Request $request ) {
		$named               = preg_match( '~^/wp/v2/comments/(\d+)~', $request->get_route(), $match );
		self::$named_by_rest = $named ? (int) $match[1] : 0;
		return $response;
	}

	public static function is_deciding( \WP_Comment $comment ): bool {
		return in_array( (int) $comment->comment_ID, self::named_comments(), true )
			&& current_user_can( 'edit_post', $comment->comment_post_ID );
	}

	/** Their login, unless it is an e-mail address. */
	public static function name(): string {
		$user = wp_get_current_user();
		return false === strpos( $user->user_login, '@' ) ? $user->user_login : "wordpress-user-$user->ID";
	}

	/** WordPress has checked the request's nonce before it changes any status. */
	private static function named_comments(): array {
		global $pagenow, $wp_xmlrpc_server;

		$call = $wp_xmlrpc_server->message ?? null;
		if ( $call && in_array( $call->methodName, [ 'wp.editComment', 'wp.deleteComment' ], true ) ) {
			return [ (int) $call->params[3] ];
		}
		$screen = wp_doing_ajax() ? sanitize_key( $_REQUEST['action'] ?? '' ) : $pagenow;
		$named  = [ self::$named_by_rest ];
		foreach ( self::FIELDS[ $screen ] ?? [] as $field ) {
			array_push( $named, ...array_values( wp_parse_id_list( $_REQUEST[ $field ] ?? [] ) ) );
		}
		return $named;
	}
}
