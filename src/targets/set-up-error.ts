import { InputError } from '../support/errors.js';

/**
 * A solver cannot be measured as it is set up, which came to light only when it ran. No instance is to blame and
 * another try would end alike, so the work stops without a result, on a cluster too.
 */
export class SetUpError extends InputError {}
