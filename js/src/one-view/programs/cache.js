import { ProgramLayout } from './layout.js';
import { Linker } from './linker.js';
import { Twin } from './twin.js';
/** @import { BackgroundConverter } from '../../converter/background.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { ProgramRouter } from '../../runtime/programs/router.js' */
/** @import { LearnedRules } from '../eyes/learned-rules.js' */

/** Beyond this many, the twins of programs that the app has deleted are deleted too. */
const MOST_LAYOUTS = 200;
const UNIFORM_BLOCK = /\buniform\s+\w+\s*(\/\/.*\s*|\/\*[^]*?\*\/\s*)*\{/;

/** The layouts and twins of one context's programs. A program that is linked again from the same texts finds its old ones. */
export class ProgramCache {
  /** @type {Map<string, ProgramLayout | null>} By texts and attribute locations. Null while it is being read. */
  #layouts = new Map();
  /** @type {Map<ProgramLayout, Twin[]>} */
  #twins = new Map();
  #router;
  #converter;
  #linker;

  /**
   * @param {ProgramRouter} router
   * @param {BackgroundConverter} converter
   */
  constructor(router, converter) {
    this.#router = router;
    this.#converter = converter;
    this.#linker = new Linker(router.device, converter);
    router.device.hooks.on('webglcontextlost', () => {
      this.#layouts.clear();
      this.#twins.clear();
    });
  }

  /** Whether any program is still being read, converted or linked. */
  get isBusy() {
    return this.#linker.isBusy;
  }

  /**
   * A program's twin, which may not be linked yet. Null while its layout is being read.
   * @param {AdoptedProgram} program It has linked.
   * @returns {Twin | null}
   */
  twinOf(program) {
    return /** @type {Twin | null} */ (program.data ??= this.#findTwin(program));
  }

  /** @param {AdoptedProgram} program */
  #findTwin(program) {
    const key = [program.vertex, program.fragment, ...program.attributes].join('\0');
    if (!this.#layouts.has(key)) this.#readLayout(key, program);
    const layout = this.#layouts.get(key);
    const twins = layout && this.#twins.get(layout);
    if (!layout || !twins) return null;
    // A GL program holds the values of its uniforms, so two live programs cannot share one.
    const twin =
      twins.find((it) => it.program.isGone) ?? twins[twins.push(new Twin(layout, program, this.#linker)) - 1];
    twin.serve(program);
    return twin;
  }

  /**
   * @param {string} key
   * @param {AdoptedProgram} program
   */
  #readLayout(key, program) {
    const { vertex, fragment } = program;
    const add = (/** @type {string[] | null} */ unreadMembers) => {
      const layout = new ProgramLayout(program, unreadMembers);
      this.#layouts.set(key, layout);
      this.#twins.set(layout, []);
    };
    this.#evict();
    if (!UNIFORM_BLOCK.test(vertex) && !UNIFORM_BLOCK.test(fragment)) return add(null);
    this.#layouts.set(key, null);
    this.#linker.track(async () => {
      // If this is refused, all members count as read. Converting it will then say what is wrong.
      const unread = await this.#converter.ask({ unreadBlockMembers: { vertex, fragment } }).catch(() => []);
      if (program.isGone || !program.base()) this.#layouts.delete(key);
      else add(unread);
    });
  }

  #evict() {
    for (const [key, layout] of this.#layouts) {
      if (this.#layouts.size < MOST_LAYOUTS) return;
      const twins = layout && this.#twins.get(layout);
      if (!layout || !twins?.every(({ program }) => program.isGone)) continue;
      for (const twin of twins) twin.dispose();
      this.#layouts.delete(key);
      this.#twins.delete(layout);
    }
  }

  /**
   * Has the twins of some programs follow what is known of them now. Any that need a new link start it.
   * @param {Iterable<ProgramLayout>} layouts
   * @param {LearnedRules} learned
   */
  prepare(layouts, learned) {
    const twins = [...layouts].flatMap((layout) => this.#twins.get(layout) ?? []);
    for (const twin of twins) twin.follow(learned);
    return { error: twins.find(({ error }) => error)?.error, isReady: twins.every(({ isLinked }) => isLinked) };
  }

  /** Deletes the twins, and gives each of the app's programs the values that were set while its twin stood in. */
  dispose() {
    const router = this.#router;
    const current = router.program;
    for (const twin of [...this.#twins.values()].flat()) {
      twin.dispose();
      if (!twin.program.isGone) router.bind((router.program = twin.program).base());
    }
    router.program = current;
    router.device.gl.useProgram(current?.handle ?? null);
    // The router puts off the deletion of a program that is in use.
    if (current?.deleted) router.device.gl.deleteProgram(current.handle);
  }
}
