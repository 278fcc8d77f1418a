<?php
/**
 * Plugin Name:       Werdykt
 * Description:       Moderates comments with your own Werdykt server, and says why.
 * Version:           0.1.0
 * Requires at least: 6.1
 * Requires PHP:      7.4
 * License:           Apache-2.0
 * License URI:       https://www.apache.org/licenses/LICENSE-2.0
 * Update URI:        false
 * Text Domain:       werdykt
 * Domain Path:       /languages
 */

namespace Werdykt;

defined( 'ABSPATH' ) || exit;

const PLUGIN_FILE = __FILE__;
const VERSION     = '0.1.0';

spl_autoload_register(
	static function ( string $name ): void {
		if ( preg_match( '/^Werdykt\\\\(\w+)$/', $name, $match ) ) {
			$file = __DIR__ . '/includes/class-' . strtolower( strtr( $match[1], '_', '-' ) ) . '.php';
			if ( is_file( $file ) ) {
				require $file;
			}
		}
	}
);

Installation::register();
Settings_Page::register();
Comments_List::register();
Privacy::register();

if ( Settings::is_connected() ) {
	Intake::register();
	Decisions::register();
	Webhook::register();
	Worker::register();
	Author_Links::register();
	Author_Page::register();
}
