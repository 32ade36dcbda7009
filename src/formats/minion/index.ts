export { type MinionInput, readMinion } from './reader.js';
