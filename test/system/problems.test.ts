import { describe } from 'vitest';
import { testOptima } from '../problems/optima.js';

describe.each(['native:gecode', 'embedded:gecode', 'ortools'])('the bundled models on %s', testOptima);
