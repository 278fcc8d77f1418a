<?php

namespace Werdykt;

/**
 * What the site's owner chose.
 */
final class Settings {

	public const OPTION = 'werdykt_settings';

	private const DEFAULTS = [
		'address'         => '',
		'key'             => '',
		'webhook_secret'  => '',
		'when_down'       => 'hold',
		'trust_approvals' => false,
		'trial'           => false,
	];

	/** @return string|bool */
	public static function get( string $name ) {
		return get_option( self::OPTION, [] )[ $name ] ?? self::DEFAULTS[ $name ];
	}

	public static function is_connected(): bool {
		return self::get( 'address' ) && self::get( 'key' );
	}

	/** Of the two that Werdykt writes in. */
	public static function language(): string {
		return 0 === strpos( get_locale(), 'pl' ) ? 'pl' : 'en';
	}

	/** With a secret of the plug-in's own: WordPress's salts get changed, and pseudonyms must not. */
	public static function sign( string $message ): string {
		return substr( hash_hmac( 'sha256', $message, get_option( 'werdykt_secret' ) ), 0, 32 );
	}

	public static function sanitize( $form ): array {
		$form = array_map( 'trim', array_filter( (array) $form, 'is_scalar' ) ) + self::DEFAULTS;
		return [
			'address'         => self::address( $form['address'] ),
			'key'             => self::secret( 'key', $form['key'], 'wk_' ),
			'webhook_secret'  => self::secret( 'webhook_secret', $form['webhook_secret'], 'whsec_' ),
			'when_down'       => 'publish' === $form['when_down'] ? 'publish' : 'hold',
			'trust_approvals' => (bool) $form['trust_approvals'],
			'trial'           => (bool) $form['trial'],
		];
	}

	private static function address( string $given ): string {
		if ( '' === $given || preg_match( '~^https?://[^\s/?#@]+(/[^\s?#]*)?$~i', $given ) ) {
			return untrailingslashit( esc_url_raw( $given ) );
		}
		$message = __( 'The address was not saved. Write it like this: https://werdykt.example.org', 'werdykt' );
		add_settings_error( self::OPTION, 'address', esc_html( $message ) );
		return self::get( 'address' );
	}

	/** The form never shows a secret, so an empty field keeps it. */
	private static function secret( string $name, string $given, string $prefix ): string {
		if ( preg_match( "~^{$prefix}[\w+/=-]{16,}$~", $given ) ) {
			return $given;
		}
		if ( '' !== $given ) {
			/* translators: %s: the first letters of a key or secret. */
			$message = __( 'A key or secret was not saved. Paste all of it, beginning with %s.', 'werdykt' );
			add_settings_error( self::OPTION, $name, esc_html( sprintf( $message, $prefix ) ) );
		}
		return self::get( $name );
	}
}
