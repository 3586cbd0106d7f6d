// The 3D picture. It is drawn only when something in it has changed.

/** @import {Geometry, Triple} from "./types.js" */
import * as shapes from "./shapes.js";
import * as three from "./vendor/three.js";

/** @typedef {{geometry: three.BufferGeometry, material: {dispose(): void}} & (three.Mesh | three.LineSegments)} Shape */

/** From where the camera first looks, with the span along x and the edge facing y. */
const EYE = new three.Vector3(0.36, 0.42, 1).normalize();
const MARGIN = 1.08;
/** The shares of the height that the caption above and the colour scale below take. */
const [ABOVE, BELOW] = [0.08, 0.16];

/**
 * A scene that is lit from the camera.
 * @param {number} ambient the share of the light that casts no shade
 */
function lit(ambient) {
  const lamp = new three.DirectionalLight("white", Math.PI * (1 - ambient));
  return { lamp, scene: new three.Scene().add(new three.AmbientLight("white", Math.PI * ambient), lamp) };
}

/**
 * Gives nothing if the browser has no WebGL.
 * @param {HTMLElement} box which the picture fills
 */
export function openScene(box) {
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("webgl2", { alpha: true, antialias: true });
  if (!context) return null;
  const renderer = new three.WebGLRenderer({ canvas, context, alpha: true });
  renderer.autoClear = false;
  box.prepend(canvas);

  const camera = new three.OrthographicCamera();
  const controls = new three.OrbitControls(camera, canvas);
  [controls.minZoom, controls.maxZoom, controls.zoomToCursor] = [0.3, 200, true];
  // What is measured lies inside the nominal model, so the model is drawn first, as a backdrop.
  const [back, front] = [lit(0.35), lit(0.8)];
  const dots = new three.Points(
    new three.BufferGeometry(),
    new three.PointsMaterial({ size: 1.5, sizeAttenuation: false, vertexColors: true }),
  );
  dots.frustumCulled = false;
  front.scene.add(dots);

  /** @type {Map<string, Shape>} */
  const layers = new Map();
  /** @type {Triple} */
  let up = [0, 0, 1];
  /** @type {Float32Array} */
  let points = new Float32Array();
  let [shown, pending, moved] = ["", false, false];

  function draw() {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      if (!box.clientWidth || !box.clientHeight) return;
      dots.visible = shown === "scan";
      for (const [name, shape] of layers) shape.visible = name === shown || (name === "nominal" && shown !== "");
      renderer.clear();
      for (const { scene, lamp } of [back, front]) {
        lamp.position.set(-0.3, 0.6, 1).applyQuaternion(camera.quaternion);
        renderer.clearDepth();
        renderer.render(scene, camera);
      }
    });
  }

  /** Frames the measured edge with the tool path, or else the model, from where the camera stands. */
  function frame() {
    const edge = ["worn", "welded", "path"].flatMap((name) => layers.get(name) ?? []);
    const bounds = new three.Box3();
    for (const subject of edge.length ? edge : [layers.get("nominal") ?? dots]) bounds.expandByObject(subject, true);
    if (bounds.isEmpty() || !box.clientHeight) return;
    const size = bounds.getSize(new three.Vector3()).length();
    const towards = camera.position.clone().sub(controls.target).normalize();
    bounds.getCenter(controls.target);
    camera.position.copy(controls.target).addScaledVector(towards, 10 * size);
    controls.update();
    camera.updateMatrixWorld();
    const seen = bounds.applyMatrix4(camera.matrixWorldInverse).getSize(new three.Vector3());
    const aspect = box.clientWidth / box.clientHeight;
    const half = (MARGIN * Math.max(seen.y / (1 - ABOVE - BELOW), seen.x / aspect)) / 2;
    Object.assign(camera, {
      left: -half * aspect,
      right: half * aspect,
      top: half * (1 + ABOVE - BELOW),
      bottom: -half * (1 + BELOW - ABOVE),
      far: 20 * size,
      zoom: 1,
    });
    camera.updateProjectionMatrix();
  }

  function reset(side = 1) {
    moved = false;
    camera.position.set(side * EYE.x, EYE.y, side * EYE.z).add(controls.target);
    frame();
    draw();
  }

  /** @param {Float32Array} next */
  function setCloud(next) {
    points = next;
    dots.geometry.dispose();
    dots.geometry = shapes.cloud(points, up);
    if (!layers.size && !moved) frame();
    if (shown === "scan") draw();
  }

  /** @param {Geometry | null} geometry */
  function setGeometry(geometry) {
    for (const shape of layers.values()) {
      shape.removeFromParent();
      shape.geometry.dispose();
      shape.material.dispose();
    }
    layers.clear();
    if (geometry?.nominal) layers.set("nominal", shapes.model(geometry.nominal));
    for (const surface of geometry?.surfaces ?? []) layers.set(surface.name, shapes.deviationMap(surface));
    if (geometry?.path?.length) layers.set("path", shapes.toolPath(geometry.path));
    for (const [name, shape] of layers) (name === "nominal" ? back : front).scene.add(shape);

    up = geometry?.up ?? up;
    const x = new three.Vector3(...(geometry?.span ?? [1, 0, 0]));
    const z = x
      .clone()
      .cross(new three.Vector3(...up))
      .normalize();
    const upright = new three.Matrix4().makeBasis(x, z.clone().cross(x), z).transpose();
    for (const shape of [dots, ...layers.values()]) shape.setRotationFromMatrix(upright);
    setCloud(points);
    if (!moved || !geometry) reset();
    draw();
  }

  controls.addEventListener("start", () => (moved = true));
  controls.addEventListener("change", draw);
  canvas.addEventListener("webglcontextrestored", draw);
  new ResizeObserver(() => {
    if (!box.clientWidth || !box.clientHeight) return;
    renderer.setDrawingBufferSize(box.clientWidth, box.clientHeight, Math.min(devicePixelRatio, 2));
    camera.right = ((camera.top - camera.bottom) * box.clientWidth) / (2 * box.clientHeight);
    camera.left = -camera.right;
    camera.updateProjectionMatrix();
    if (!moved) frame();
    draw();
  }).observe(box);
  reset();

  return {
    setCloud,
    setGeometry,
    reset: () => reset(),
    /** Looks at the other flank. */
    flip: () => reset(camera.position.z > controls.target.z ? -1 : 1),
    zoom(/** @type {number} */ factor) {
      moved = true;
      camera.zoom = Math.min(Math.max(camera.zoom * factor, controls.minZoom), controls.maxZoom);
      camera.updateProjectionMatrix();
      draw();
    },
    select(/** @type {string} */ layer) {
      if (layer !== shown) draw();
      shown = layer;
    },
  };
}
