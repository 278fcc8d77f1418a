<?php
/**
 * The page for a comment's author.
 *
 * @var \WP_Comment $comment
 * @var string      $statement
 * @var bool        $hidden
 * @var bool        $disputed
 */

namespace Werdykt;

defined( 'ABSPATH' ) || exit;

wp_register_style( 'werdykt-author', plugins_url( 'assets/author.css', PLUGIN_FILE ), [], VERSION );
?>
<!DOCTYPE html>
<html <?php language_attributes(); ?>>
<head>
	<meta charset="<?php bloginfo( 'charset' ); ?>">
	<meta name="viewport" content="width=device-width, initial-scale=1">
	<title><?php esc_html_e( 'About your comment', 'werdykt' ); ?></title>
	<?php wp_styles()->do_items( 'werdykt-author' ); ?>
</head>
<body>
<main>
	<p class="quiet"><?php bloginfo( 'name' ); ?></p>
	<h1><?php esc_html_e( 'About your comment', 'werdykt' ); ?></h1>
	<p class="statement"><?php echo esc_html( $statement ); ?></p>
	<blockquote><?php echo esc_html( wp_strip_all_tags( $comment->comment_content ) ); ?></blockquote>

	<?php if ( $disputed ) : ?>
		<p role="status"><strong><?php esc_html_e( 'Your objection has been received. This page shows the decision in force.', 'werdykt' ); ?></strong></p>
	<?php elseif ( $hidden ) : ?>
		<form method="post" action="<?php echo esc_url( Author_Links::url( $comment ) ); ?>">
			<?php wp_nonce_field( "werdykt_dispute_$comment->comment_ID", '_wpnonce', false ); ?>
			<label for="reason"><?php esc_html_e( 'If you think this is a mistake, tell us why (optional)', 'werdykt' ); ?></label>
			<textarea id="reason" name="reason" rows="4" maxlength="<?php echo (int) Dispute::LONGEST_REASON; ?>"></textarea>
			<button type="submit"><?php esc_html_e( 'Dispute', 'werdykt' ); ?></button>
		</form>
	<?php endif; ?>

	<p><a href="<?php echo esc_url( get_permalink( $comment->comment_post_ID ) ); ?>"><?php esc_html_e( 'Back to the post', 'werdykt' ); ?></a></p>
	<p class="quiet"><?php esc_html_e( 'Keep this page’s address to come back to it, and do not share it.', 'werdykt' ); ?></p>
</main>
</body>
</html>
