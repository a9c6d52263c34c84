// The scene that each example builds: a ring of small shiny objects round the viewer. `?objects=1000` says how many.
Object.assign(globalThis, {
  ring: Array.from({ length: Number(new URLSearchParams(location.search).get('objects') ?? 300) }, (_, i) => {
    const [angle, height] = [i * 2.4, 0.4 + 2.4 * ((i * 0.755) % 1)];
    return {
      x: 2 * Math.sin(angle),
      y: height,
      z: 2 * Math.cos(angle),
      color: ['#ff9f1c', '#2ec4b6', '#e0e0ff'][i % 3],
    };
  }),
});
