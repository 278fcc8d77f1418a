<?php
/**
 * A cell of the Werdykt column.
 *
 * @var Verdict $verdict
 * @var string  $label
 * @var string  $outcome
 * @var string  $highlights
 * @var ?string $objection
 */

namespace Werdykt;

defined( 'ABSPATH' ) || exit;
?>
<p>
	<span class="werdykt-label werdykt-<?php echo esc_attr( $verdict->label ?? 'unread' ); ?>"><?php echo esc_html( $label ); ?></span>
	<?php if ( $verdict->self_harm ) : ?>
		<span class="werdykt-label werdykt-danger"><?php esc_html_e( 'May need help', 'werdykt' ); ?></span>
	<?php endif; ?>
	<strong><?php echo esc_html( $outcome ); ?></strong>
</p>
<?php if ( $highlights ) : ?>
	<p class="werdykt-highlights"><?php echo wp_kses( $highlights, [ 'mark' => [] ] ); ?></p>
<?php endif; ?>
<p><?php echo esc_html( $verdict->reason ); ?></p>
<?php if ( null !== $objection ) : ?>
	<p><strong><?php esc_html_e( 'The author has objected.', 'werdykt' ); ?></strong> <?php echo esc_html( $objection ); ?></p>
<?php endif; ?>
