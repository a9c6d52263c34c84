/** A viewport or a scissor box. Not an object literal: V8 boxes the numbers of a literal that has ever held a fraction. */
export class Rectangle {
  x = 0;
  y = 0;
  width = 0;
  height = 0;

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @returns {boolean} Whether it has any pixels.
   */
  set(x, y, width, height) {
    this.x = x | 0;
    this.y = y | 0;
    this.width = width | 0;
    this.height = height | 0;
    return width >= 1 && height >= 1;
  }
}
