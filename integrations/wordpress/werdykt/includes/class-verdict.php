<?php

namespace Werdykt;

/**
 * What WordPress keeps of a verdict, in the comment's meta.
 */
final class Verdict {

	public string $id;
	/** `publish`, `hold` or `reject`. */
	public string $action;
	/** Null if Werdykt could not read the comment. */
	public ?string $label;
	public bool $by_person;
	public bool $self_harm;
	public string $reason;
	/** @var array[] Each has `start` and `end` in code points, and its `text`. */
	public array $spans;
	public string $wording;

	private function __construct( array $fields ) {
		foreach ( $fields as $name => $value ) {
			$this->$name = $value;
		}
	}

	public static function from_reply( array $reply ): self {
		if ( ! isset( $reply['verdict_id'] ) || ! in_array( $reply['action'] ?? '', [ 'publish', 'hold', 'reject' ], true ) ) {
			throw new Failure( __( 'Werdykt answered without a verdict.', 'werdykt' ) );
		}
		$findings = $reply['findings'] ?? [];
		$reason   = $reply['error']['message'] ?? $reply['rationale'] ?? '';
		$unsaid   = array_filter( array_column( $findings, 'message' ), fn( $message ) => false === strpos( $reason, $message ) );
		return new self(
			[
				'id'        => $reply['verdict_id'],
				'action'    => $reply['action'],
				'label'     => $reply['label'] ?? null,
				'by_person' => 'moderator' === ( $reply['decided_by'] ?? '' ),
				'self_harm' => in_array( 'self_harm', array_column( $findings, 'check' ), true ),
				'reason'    => implode( ' ', [ $reason, ...array_unique( $unsaid ) ] ),
				'spans'     => array_merge( $reply['spans'] ?? [], ...array_column( $findings, 'spans' ) ),
				'wording'   => self::fingerprint( $reply['text'] ?? '' ),
			]
		);
	}

	public static function of( \WP_Comment $comment ): ?self {
		$fields = get_comment_meta( $comment->comment_ID, '_werdykt_verdict', true );
		return $fields ? new self( $fields ) : null;
	}

	public function save( \WP_Comment $comment ): void {
		update_comment_meta( $comment->comment_ID, '_werdykt_verdict', wp_slash( get_object_vars( $this ) ) );
		delete_comment_meta( $comment->comment_ID, '_werdykt_erased' );
	}

	/** The mark keeps the text from being sent to Werdykt again. */
	public static function erase( \WP_Comment $comment ): void {
		delete_comment_meta( $comment->comment_ID, '_werdykt_verdict' );
		Dispute::forget( $comment );
		update_comment_meta( $comment->comment_ID, '_werdykt_erased', 1 );
	}

	public static function is_erased( \WP_Comment $comment ): bool {
		return (bool) get_comment_meta( $comment->comment_ID, '_werdykt_erased', true );
	}

	/** Spacing is left out, since an export and an import may change it. */
	public static function fingerprint( string $text ): string {
		return hash( 'sha256', preg_replace( '/[ \t\r\n]+/', ' ', trim( $text ) ) );
	}

	/** False once the comment has been edited. */
	public function is_about( \WP_Comment $comment ): bool {
		return self::fingerprint( $comment->comment_content ) === $this->wording;
	}

	public function stands_as( self $other ): bool {
		return [ $this->id, $this->action, $this->by_person ] === [ $other->id, $other->action, $other->by_person ];
	}
}
