export { findingsOf, passedIn, readVerification, type Verification } from './findings.js';
export type { Changes as VerifySettings } from './plan.js';
export { isVerificationDirectory, verificationsIn } from './records.js';
export { type VerifyOptions, verify } from './verify.js';
