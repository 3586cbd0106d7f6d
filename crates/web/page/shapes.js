// Turns a job's geometry into three.js objects.

/** @import {Geometry, Surface, Triple} from "./types.js" */
import { COLOURS, band } from "./scale.js";
import * as three from "./vendor/three.js";

/** @type {(values: number[]) => three.BufferAttribute} */
const triples = (values) => new three.BufferAttribute(new Float32Array(values), 3);

/** @type {(points: Triple[]) => three.BufferGeometry} */
const geometryOf = (points) => new three.BufferGeometry().setAttribute("position", triples(points.flat()));

/** @param {NonNullable<Geometry["nominal"]>} nominal */
export function model({ vertices, triangles }) {
  const geometry = geometryOf(vertices).setIndex(triangles.flat());
  return new three.Mesh(
    geometry,
    new three.MeshLambertMaterial({ color: "#8793a1", flatShading: true, side: three.DoubleSide }),
  );
}

/**
 * What was not measured stays a hole.
 * @param {Surface} surface
 */
export function deviationMap({ columns, points, deviation_um: deviations }) {
  const palette = COLOURS.map((colour) => new three.Color(colour).toArray());
  const known = (/** @type {number} */ i) => points[i] != null && deviations[i] != null;
  const corners = [];
  for (let i = 0; i + columns + 1 < points.length; i++) {
    if ((i + 1) % columns === 0) continue;
    const halves = [
      [i, i + 1, i + columns],
      [i + 1, i + columns + 1, i + columns],
    ];
    corners.push(...halves.filter((half) => half.every(known)).flat());
  }
  const spare = points.find((point) => point != null) ?? [0, 0, 0];
  const geometry = geometryOf(points.map((point) => point ?? spare)).setIndex(corners);
  geometry.setAttribute("color", triples(deviations.flatMap((deviation) => palette[band(deviation ?? 0)])));
  geometry.computeVertexNormals();
  return new three.Mesh(geometry, new three.MeshLambertMaterial({ vertexColors: true, side: three.DoubleSide }));
}

/** @param {Triple[][]} lines */
export function toolPath(lines) {
  const ends = lines.flatMap((line) => line.slice(1).flatMap((point, i) => [line[i], point]));
  return new three.LineSegments(geometryOf(ends), new three.LineBasicMaterial({ color: "#ffc247" }));
}

/**
 * Coloured by height, since points have no shading to show a shape.
 * @param {Float32Array} points
 * @param {Triple} up
 */
export function cloud(points, up) {
  const heights = new Float32Array(points.length / 3).map(
    (_, i) => points[3 * i] * up[0] + points[3 * i + 1] * up[1] + points[3 * i + 2] * up[2],
  );
  const low = heights.reduce((a, b) => Math.min(a, b), Infinity);
  const range = heights.reduce((a, b) => Math.max(a, b), -Infinity) - low || 1;
  const colours = new Uint8Array(points.length);
  heights.forEach((height, i) => {
    const share = (height - low) / range;
    colours[3 * i] = 220 * share ** 8;
    colours[3 * i + 1] = 30 + 225 * share ** 2;
    colours[3 * i + 2] = 160 + 60 * share;
  });
  const geometry = new three.BufferGeometry()
    .setAttribute("position", new three.BufferAttribute(points, 3))
    .setAttribute("color", new three.BufferAttribute(colours, 3, true));
  return geometry;
}
