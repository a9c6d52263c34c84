// The page that `glsl-multiview verify` opens: it asks for a pair, compares it, and asks again.

import { Comparer } from './compare.js';
import { post } from './job.js';

/** @type {Comparer | undefined} */
let comparer;
try {
  comparer = new Comparer();
} catch (error) {
  await post('next', { broken: error instanceof Error ? error.message : String(error) });
}

/** @type {object | undefined} */
let message = comparer && { ready: comparer.describe() };
while (comparer) {
  const { job, pictures } = await (await post('next', message)).json();
  message = { compared: (await comparer.compare(job, { pictures })).result };
}
