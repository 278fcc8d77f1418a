<?php

namespace Werdykt;

/**
 * Werdykt did not do what was asked. The code is its HTTP status, or 0 if it did not answer.
 */
final class Failure extends \RuntimeException {

	/** Whether other requests would fail too. */
	public function is_outage(): bool {
		return in_array( $this->getCode(), [ 0, 401, 429 ], true ) || $this->getCode() > 500;
	}

	/** Whether the verdict was superseded or erased, or has nothing to explain. Asking again cannot help. */
	public function is_final(): bool {
		return in_array( $this->getCode(), [ 404, 409, 410 ], true );
	}
}
