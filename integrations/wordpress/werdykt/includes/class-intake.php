<?php

namespace Werdykt;

/**
 * Sends new and edited comments to be analysed.
 *
 * Werdykt needs a comment's ID, so a new comment is stored as pending, analysed, and then let go.
 * If PHP dies halfway, it is neither lost nor published unread.
 */
final class Intake {

	/** Whether WordPress and its other plug-ins would publish the comment that is about to be stored. */
	private static ?bool $allowed = null;

	/** @var bool[] By comment ID. */
	private static array $reworded = [];

	public static function register(): void {
		add_filter( 'pre_comment_approved', [ self::class, 'hold_for_now' ], PHP_INT_MAX, 2 );
		add_action( 'wp_insert_comment', [ self::class, 'analyse_new' ], PHP_INT_MAX, 2 );
		add_filter( 'wp_update_comment_data', [ self::class, 'notice_edit' ], PHP_INT_MAX, 2 );
		add_action( 'edit_comment', [ self::class, 'analyse_edit' ] );
	}

	/** Not pingbacks, nor the notes that other plug-ins keep as comments. */
	public static function covers( string $comment_type ): bool {
		return in_array( $comment_type ?: 'comment', apply_filters( 'werdykt_comment_types', [ 'comment', 'review' ] ), true );
	}

	public static function hold_for_now( $approved, array $fields ) {
		$covered       = ! is_wp_error( $approved ) && self::covers( $fields['comment_type'] ?? '' );
		self::$allowed = $covered ? 1 === (int) $approved : null;
		return self::$allowed && ! Settings::get( 'trial' ) ? 0 : $approved;
	}

	/** A comment that was not put to WordPress's own checks, such as an imported one, is left alone. */
	public static function analyse_new( $id, \WP_Comment $comment ): void {
		if ( null === self::$allowed || ! self::covers( $comment->comment_type ) ) {
			return;
		}
		$allowed       = self::$allowed;
		self::$allowed = null;
		if ( Status::is_binned( $comment ) ) {
			return;
		}
		if ( $allowed && Status::is_pending( $comment ) ) {
			Status::keep_ceiling( $comment, 'approved' );
		}
		Tasks::add( (int) $id, Tasks::ANALYSE );

		// WordPress is about to tell the post's author, who would hear of an approval as well.
		$quiet = fn() => false;
		add_filter( 'notify_post_author', $quiet, PHP_INT_MAX );
		Worker::run( (int) $id );
		remove_filter( 'notify_post_author', $quiet, PHP_INT_MAX );
	}

	public static function notice_edit( $new, array $old ) {
		if ( is_array( $new ) ) {
			self::$reworded[ $old['comment_ID'] ] = wp_unslash( $old['comment_content'] ) !== $new['comment_content'];
		}
		return $new;
	}

	public static function analyse_edit( $id ): void {
		$comment = get_comment( $id );
		if ( empty( self::$reworded[ $id ] ) || ! self::covers( $comment->comment_type ) || Status::is_binned( $comment ) ) {
			return;
		}
		if ( Status::is_pending( $comment ) && ! self::passes_discussion_settings( $comment ) ) {
			Status::reset_ceiling( $comment );
		}
		Tasks::add( (int) $id, Tasks::ANALYSE );
		Worker::run_at_shutdown( (int) $id ); // The same request may yet bring a moderator's decision.
	}

	private static function passes_discussion_settings( \WP_Comment $comment ): bool {
		$fields = [
			$comment->comment_author,
			$comment->comment_author_email,
			$comment->comment_author_url,
			$comment->comment_content,
			$comment->comment_author_IP,
			$comment->comment_agent,
		];
		return check_comment( ...array_merge( $fields, [ $comment->comment_type ] ) ) && ! wp_check_comment_disallowed_list( ...$fields );
	}
}
