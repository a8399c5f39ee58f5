// Poses between two reports.

/** The pose `share` of the way from `a` to `b`, turning the short way round. */
export function blend(a, b, share) {
  const turn = Math.atan2(Math.sin(b.theta - a.theta), Math.cos(b.theta - a.theta));
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share, theta: a.theta + turn * share };
}
