import { interpolate } from '../src/index.js';
import { sampleProblems } from './sample-problems.js';

export default sampleProblems('interpolate', interpolate);
