import { sampleProblems } from '../../interp/test/sample-problems.js';
import { sincInterpolate } from '../src/index.js';

export default sampleProblems('sincInterpolate', sincInterpolate, ['equispaced']);
