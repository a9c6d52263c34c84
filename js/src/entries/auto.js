// dist/auto.js, for a script tag. The wasm is a file beside it, so a page that converts nothing does not wait for it.
import { install } from '../auto/index.js';
import { fetchedWasm } from '../converter/fetched.js';

const FIX =
  "Serve converter.wasm beside auto.js, and allow 'wasm-unsafe-eval' in a Content-Security-Policy. " +
  'From a file: URL, or in a bundle, use auto.standalone.js.';

if (typeof document !== 'undefined') {
  // Pasted into a page or loaded as a module, it cannot know where it came from, and looks beside the page.
  const script = /** @type {HTMLScriptElement | null} */ (document.currentScript);
  install(fetchedWasm((script?.src ?? '').replace(/[^/?#]*([?#].*)?$/, 'converter.wasm')), FIX);
}
