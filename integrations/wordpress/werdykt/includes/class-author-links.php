<?php

namespace Werdykt;

/**
 * Leads an author, and nobody else, to the page about their comment.
 *
 * Anybody can type another's e-mail address into the comment form, so WordPress's cookie proves
 * nothing. The proof is a token, given to the browser that posted and to the logged-in author.
 */
final class Author_Links {

	private const REMEMBERED = 20;

	public static function register(): void {
		add_action( 'set_comment_cookies', [ self::class, 'remember' ], 10, 3 );
		add_filter( 'comment_post_redirect', [ self::class, 'redirect' ], PHP_INT_MAX, 2 );
		add_action( 'comment_form_before', [ self::class, 'show' ] );
		add_action( 'comment_form_comments_closed', [ self::class, 'show' ] );
	}

	public static function url( \WP_Comment $comment ): string {
		return add_query_arg( 'werdykt', self::token( (int) $comment->comment_ID ), home_url( '/' ) );
	}

	public static function comment( string $token ): ?\WP_Comment {
		$id = (int) $token;
		return $id > 0 && hash_equals( self::token( $id ), $token ) ? get_comment( $id ) : null;
	}

	public static function remember( \WP_Comment $comment, \WP_User $user, $consent = true ): void {
		if ( $user->exists() || Settings::get( 'trial' ) ) {
			return;
		}
		if ( $consent ) {
			$tokens = array_slice( [ ...self::remembered(), self::token( (int) $comment->comment_ID ) ], -self::REMEMBERED );
			self::set_cookie( implode( '.', $tokens ), time() + (int) apply_filters( 'comment_cookie_lifetime', YEAR_IN_SECONDS ) );
		} elseif ( self::remembered() ) {
			self::set_cookie( ' ', 1 );
		}
	}

	public static function redirect( $location, \WP_Comment $comment ) {
		return Author_Page::has_news( $comment ) ? self::url( $comment ) : $location;
	}

	public static function show(): void {
		foreach ( array_filter( self::own_comments( (int) get_the_ID() ), [ Author_Page::class, 'has_news' ] ) as $comment ) {
			defined( 'DONOTCACHEPAGE' ) || define( 'DONOTCACHEPAGE', true );
			/* translators: 1: a date, 2: a time. */
			$text = __( 'A message about your comment of %1$s, %2$s', 'werdykt' );
			$time = mysql2date( get_option( 'time_format' ), $comment->comment_date );
			printf(
				'<p class="werdykt-message"><a href="%s" rel="nofollow">%s</a></p>',
				esc_url( self::url( $comment ) ),
				esc_html( sprintf( $text, get_comment_date( '', $comment ), $time ) )
			);
		}
	}

	/** @return \WP_Comment[] */
	private static function own_comments( int $post_id ): array {
		$comments = array_filter( array_map( [ self::class, 'comment' ], self::remembered() ) );
		if ( is_user_logged_in() ) {
			$theirs   = [ 'post_id' => $post_id, 'user_id' => get_current_user_id(), 'status' => 'any' ];
			$comments = [ ...$comments, ...get_comments( $theirs ) ];
		}
		return array_filter( $comments, fn( $comment ) => (int) $comment->comment_post_ID === $post_id );
	}

	private static function token( int $comment_id ): string {
		return "$comment_id-" . Settings::sign( "comment $comment_id" );
	}

	/** Page caches know to pass by a visitor who has a cookie with this prefix. */
	private static function cookie_name(): string {
		return 'comment_author_werdykt_' . COOKIEHASH;
	}

	private static function remembered(): array {
		$cookie = sanitize_text_field( wp_unslash( $_COOKIE[ self::cookie_name() ] ?? '' ) );
		return array_slice( array_filter( explode( '.', $cookie ) ), -self::REMEMBERED );
	}

	private static function set_cookie( string $value, int $expires ): void {
		$options = [
			'expires'  => $expires,
			'path'     => COOKIEPATH,
			'domain'   => (string) COOKIE_DOMAIN,
			'secure'   => is_ssl(),
			'httponly' => true,
			'samesite' => 'Lax',
		];
		setcookie( self::cookie_name(), $value, $options );
	}
}
