<?php

namespace Werdykt;

/**
 * The Werdykt column on the Comments screen.
 */
final class Comments_List {

	public static function register(): void {
		add_filter( 'manage_edit-comments_columns', [ self::class, 'add_column' ] );
		add_action( 'manage_comments_custom_column', [ self::class, 'show' ], 10, 2 );
		add_action( 'load-edit-comments.php', [ self::class, 'load' ] );
	}

	public static function load(): void {
		wp_enqueue_style( 'werdykt', plugins_url( 'assets/admin.css', PLUGIN_FILE ), [], VERSION );
		add_action( 'admin_notices', [ self::class, 'warn' ] );
	}

	public static function warn(): void {
		if ( current_user_can( 'moderate_comments' ) && Tasks::last_problem() ) {
			$text = __( 'Some comments or decisions have not reached Werdykt yet, and will be sent again. Settings → Werdykt says why.', 'werdykt' );
			printf( '<div class="notice notice-warning"><p>%s</p></div>', esc_html( $text ) );
		}
	}

	public static function add_column( array $columns ): array {
		$place = (int) array_search( 'comment', array_keys( $columns ), true ) + 1;
		return array_slice( $columns, 0, $place ) + [ 'werdykt' => 'Werdykt' ] + $columns;
	}

	public static function show( $column, $comment_id ): void {
		if ( 'werdykt' !== $column || ! current_user_can( 'edit_comment', $comment_id ) ) {
			return;
		}
		$comment = get_comment( $comment_id );
		$verdict = Verdict::of( $comment );
		if ( $verdict && $verdict->is_about( $comment ) ) {
			$label      = self::label( $verdict );
			$outcome    = self::outcome( $comment, $verdict );
			$highlights = Highlights::html( $comment->comment_content, $verdict->spans );
			$objection  = Dispute::reason( $comment, $verdict );
			require dirname( __DIR__ ) . '/views/verdict.php';
		} elseif ( Tasks::first( (int) $comment_id ) ) {
			esc_html_e( 'Waiting for Werdykt', 'werdykt' );
		} elseif ( Verdict::is_erased( $comment ) ) {
			esc_html_e( 'Erased', 'werdykt' );
		} else {
			esc_html_e( 'Not analysed', 'werdykt' );
		}
	}

	private static function label( Verdict $verdict ): string {
		$labels = [
			'toxic'      => __( 'Toxic', 'werdykt' ),
			'borderline' => __( 'Borderline', 'werdykt' ),
			'non-toxic'  => __( 'Non-toxic', 'werdykt' ),
		];
		return $labels[ $verdict->label ?? '' ] ?? __( 'Could not be read', 'werdykt' );
	}

	private static function outcome( \WP_Comment $comment, Verdict $verdict ): string {
		if ( Tasks::waits( (int) $comment->comment_ID, Tasks::DECIDE ) ) {
			return __( 'The decision made here has yet to reach Werdykt.', 'werdykt' );
		}
		if ( 'publish' === $verdict->action && Status::is_pending( $comment ) ) {
			return __( 'Werdykt would publish it, but WordPress waits for your approval.', 'werdykt' );
		}
		if ( $verdict->by_person ) {
			return 'publish' === $verdict->action
				? __( 'A moderator approved it.', 'werdykt' )
				: __( 'A moderator rejected it.', 'werdykt' );
		}
		$shown    = Status::is_published( $comment );
		$outcomes = [
			'hold'   => $shown ? __( 'Werdykt would hold it.', 'werdykt' ) : __( 'Held.', 'werdykt' ),
			'reject' => Status::is_binned( $comment ) ? __( 'Rejected.', 'werdykt' ) : __( 'Werdykt would reject it.', 'werdykt' ),
		];
		return $outcomes[ $verdict->action ] ?? '';
	}
}
