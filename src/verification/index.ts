export type { BatchOptions as VerifyOptions } from '../experiment/batch.js';
export { findingsOf, passedIn, readVerification, type Verification } from './findings.js';
export { isVerificationDirectory, verificationsIn } from './records.js';
export { type VerifySettings, verify } from './verify.js';
