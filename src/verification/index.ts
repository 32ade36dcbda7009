export type { BatchOptions as VerifyOptions } from '../experiment/batch.js';
export { findingsOf, passedIn, readVerification, type Verification } from './findings.js';
export type { Changes as VerifySettings } from './plan.js';
export { isVerificationDirectory, verificationsIn } from './records.js';
export { verify } from './verify.js';
