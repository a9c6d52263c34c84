import assert from 'node:assert/strict';
import { test } from 'node:test';

import { METHODS } from '../../src/one-view/gl/methods.js';
import { autoSuite } from './suite.js';

const { open } = autoSuite();

test('every method of WebGL2 has one row in the table, and a hook unless it is harmless', async () => {
  const { page } = await open({});
  const methods = await page.evaluate(() => {
    const members = Object.entries(Object.getOwnPropertyDescriptors(WebGL2RenderingContext.prototype));
    const names = members.filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor');
    return names.map(([name]) => [name, Object.hasOwn(globalThis.stage.app.gl, name)]);
  });
  assert.ok(methods.length > 200);
  const faults = methods.flatMap(([name, isHooked]) => {
    const rows = METHODS.filter(([, , names]) => names.test(name));
    if (rows.length !== 1) return `${name} is in ${rows.length} rows`;
    return isHooked === (rows[0][0] === 'harmless') ? `${name} is ${rows[0][0]}, and its hook says otherwise` : [];
  });
  assert.deepEqual(faults, []);
});
