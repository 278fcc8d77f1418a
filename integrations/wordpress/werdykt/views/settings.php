<?php
/**
 * The settings form.
 *
 * @var array[] $notices
 */

namespace Werdykt;

defined( 'ABSPATH' ) || exit;

$saved = __( 'Saved. Leave empty to keep it.', 'werdykt' );
?>
<div class="wrap">
	<h1>Werdykt</h1>
	<?php foreach ( $notices as [ $kind, $text ] ) : ?>
		<div class="notice notice-<?php echo esc_attr( $kind ); ?>"><p><?php echo esc_html( $text ); ?></p></div>
	<?php endforeach; ?>

	<form method="post" action="options.php">
		<?php settings_fields( 'werdykt' ); ?>
		<table class="form-table" role="presentation">
			<tr>
				<th scope="row"><label for="werdykt-address"><?php esc_html_e( 'Address', 'werdykt' ); ?></label></th>
				<td>
					<input id="werdykt-address" name="werdykt_settings[address]" type="url" class="regular-text"
						value="<?php echo esc_attr( Settings::get( 'address' ) ); ?>">
					<p class="description"><?php esc_html_e( 'Of Werdykt’s API, such as http://localhost:8000. Use https if it is on another machine.', 'werdykt' ); ?></p>
				</td>
			</tr>
			<tr>
				<th scope="row"><label for="werdykt-key"><?php esc_html_e( 'Key', 'werdykt' ); ?></label></th>
				<td>
					<input id="werdykt-key" name="werdykt_settings[key]" type="password" class="regular-text" autocomplete="new-password"
						placeholder="<?php echo esc_attr( Settings::get( 'key' ) ? $saved : 'wk_…' ); ?>">
					<p class="description"><code>werdykt keys create blog --role service --site blog --may-decide</code></p>
				</td>
			</tr>
			<tr>
				<th scope="row"><?php esc_html_e( 'Trial mode', 'werdykt' ); ?></th>
				<td>
					<label>
						<input name="werdykt_settings[trial]" type="checkbox" value="1" <?php checked( Settings::get( 'trial' ) ); ?>>
						<?php esc_html_e( 'Record verdicts, and change nothing', 'werdykt' ); ?>
					</label>
				</td>
			</tr>
			<tr>
				<th scope="row"><?php esc_html_e( 'Approvals in Werdykt', 'werdykt' ); ?></th>
				<td>
					<label>
						<input name="werdykt_settings[trust_approvals]" type="checkbox" value="1" <?php checked( Settings::get( 'trust_approvals' ) ); ?>>
						<?php esc_html_e( 'Werdykt’s moderators may approve for WordPress too', 'werdykt' ); ?>
					</label>
					<p class="description"><?php esc_html_e( 'WordPress holds some comments itself, such as everybody’s first. Without this, they must be approved here as well. Only a person’s approval counts, and never against Akismet.', 'werdykt' ); ?></p>
				</td>
			</tr>
			<tr>
				<th scope="row"><label for="werdykt-when-down"><?php esc_html_e( 'If Werdykt does not answer', 'werdykt' ); ?></label></th>
				<td>
					<select id="werdykt-when-down" name="werdykt_settings[when_down]">
						<option value="hold"><?php esc_html_e( 'Hold the comment', 'werdykt' ); ?></option>
						<option value="publish" <?php selected( Settings::get( 'when_down' ), 'publish' ); ?>><?php esc_html_e( 'Publish it, if WordPress would', 'werdykt' ); ?></option>
					</select>
					<p class="description"><?php esc_html_e( 'Either way, it is checked when Werdykt is back.', 'werdykt' ); ?></p>
				</td>
			</tr>
			<tr>
				<th scope="row"><label for="werdykt-secret"><?php esc_html_e( 'Webhook secret', 'werdykt' ); ?></label></th>
				<td>
					<input id="werdykt-secret" name="werdykt_settings[webhook_secret]" type="password" class="regular-text" autocomplete="new-password"
						placeholder="<?php echo esc_attr( Settings::get( 'webhook_secret' ) ? $saved : 'whsec_…' ); ?>">
					<p class="description">
						<?php esc_html_e( 'Optional. WordPress asks for decisions every minute. To get them at once, add a webhook in Werdykt with this address:', 'werdykt' ); ?>
						<code id="werdykt-webhook"><?php echo esc_html( Webhook::url() ); ?></code>
					</p>
				</td>
			</tr>
		</table>
		<p class="submit">
			<?php submit_button( __( 'Save and test the connection', 'werdykt' ), 'primary', 'submit', false ); ?>
			<?php if ( Settings::is_connected() ) : ?>
				<a class="button" href="<?php echo esc_url( wp_nonce_url( admin_url( 'admin-post.php?action=werdykt_catch_up' ), 'werdykt_catch_up' ) ); ?>"><?php esc_html_e( 'Synchronise now', 'werdykt' ); ?></a>
			<?php endif; ?>
		</p>
	</form>
</div>
