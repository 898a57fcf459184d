import {
  BoxGeometry, Color, ConeGeometry, CylinderGeometry, DirectionalLight, GridHelper, HemisphereLight, Mesh, MeshLambertMaterial, PerspectiveCamera, Scene,
  SphereGeometry, SRGBColorSpace, Vector3, WebGLRenderer, type BufferGeometry,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Range } from "../results/thinning";
import type { Pose } from "./shapes";

/** In the order of EqSim.Visuals.Form. Each fills the unit cube, with its axis along z. */
const forms: BufferGeometry[] = [
  new BoxGeometry(), new CylinderGeometry(0.5, 0.5, 1, 32).rotateX(Math.PI / 2), new ConeGeometry(0.5, 1, 32).rotateX(Math.PI / 2), new SphereGeometry(0.5, 32, 20),
];

/** The 3D view, in which z points up. It draws only when something changes. */
export class Stage {
  private readonly renderer;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(30);
  private readonly controls;
  private readonly floor = new GridHelper(1, 20, "#b4bdc9", "#d9dee6").rotateX(Math.PI / 2);
  private readonly meshes = new Map<string, Mesh<BufferGeometry, MeshLambertMaterial>>();
  private readonly observer;

  /** @throws If the browser has no WebGL. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.renderer.setPixelRatio(devicePixelRatio);
    const sun = new DirectionalLight("white", 2), sky = new HemisphereLight("white", "#6b7280", 1.6);
    sun.position.set(-1, -2, 3);
    sky.position.set(0, 0, 1);
    this.scene.background = new Color("#f7f9fb");
    this.scene.add(sun, sky, this.floor);
    this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", () => { this.draw(); });
    this.observer = new ResizeObserver(() => { this.resize(); });
    this.observer.observe(canvas);
  }

  /** Looks at a box from the front and a little from the side and above, from as near as shows all its corners. */
  frame([x, y, z]: [Range, Range, Range]): void {
    const low = new Vector3(x[0], y[0], z[0]), high = new Vector3(x[1], y[1], z[1]), centre = low.clone().lerp(high, 0.5), size = low.distanceTo(high) || 1;
    const backwards = new Vector3(0.45, -1, 0.42).normalize(), across = new Vector3(0, 0, 1).cross(backwards).normalize(), upwards = backwards.clone().cross(across);
    const slope = Math.tan(this.camera.fov * Math.PI / 360), aspect = this.canvas.clientWidth / (this.canvas.clientHeight || 1) || 1;
    const corners = x.flatMap(first => y.flatMap(second => z.map(third => new Vector3(first, second, third).sub(centre))));
    const away = Math.max(size / 2, ...corners.map(corner =>
      corner.dot(backwards) + 1.05 * Math.max(Math.abs(corner.dot(upwards)), Math.abs(corner.dot(across)) / aspect) / slope));
    [this.camera.near, this.camera.far] = [size / 100, size * 200];
    this.camera.position.copy(centre).addScaledVector(backwards, away);
    this.controls.target.copy(centre);
    this.floor.position.set(centre.x, centre.y, low.z - size / 1000);
    this.floor.scale.setScalar(1.5 * size);
    this.controls.update();
    this.resize();
  }

  show(poses: Pose[]): void {
    this.meshes.forEach(mesh => { mesh.visible = false; });
    for (const { name, form, position, angles, extent, colour: [red, green, blue] } of poses) {
      const mesh = this.meshes.get(name) ?? new Mesh(forms[0], new MeshLambertMaterial());
      if (!mesh.parent) {
        this.meshes.set(name, mesh);
        this.scene.add(mesh);
      }

      [mesh.visible, mesh.geometry] = [true, forms[form - 1] ?? mesh.geometry];
      mesh.position.set(...position);
      mesh.scale.set(...extent);

      // Turns about the fixed x, y and z axes are those about the body's own in the reverse order.
      mesh.rotation.set(...angles, "ZYX");
      mesh.material.color.setRGB(red / 255, green / 255, blue / 255, SRGBColorSpace);
    }

    this.draw();
  }

  dispose(): void {
    this.observer.disconnect();
    this.controls.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private resize(): void {
    this.renderer.setSize(this.canvas.clientWidth, this.canvas.clientHeight, false);
    this.camera.aspect = this.canvas.clientWidth / (this.canvas.clientHeight || 1);
    this.camera.updateProjectionMatrix();
    this.draw();
  }

  private draw(): void { this.renderer.render(this.scene, this.camera); }
}
