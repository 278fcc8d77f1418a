<?php
/**
 * Removes all that the plug-in stored. Comments keep their status, and Werdykt keeps its verdicts.
 */

namespace Werdykt;

defined( 'WP_UNINSTALL_PLUGIN' ) || exit;

require_once __DIR__ . '/includes/class-installation.php';
require_once __DIR__ . '/includes/class-tasks.php';

if ( is_multisite() ) {
	foreach ( get_sites( [ 'fields' => 'ids', 'number' => 0 ] ) as $werdykt_site ) {
		switch_to_blog( $werdykt_site );
		Installation::remove();
		restore_current_blog();
	}
} else {
	Installation::remove();
}
