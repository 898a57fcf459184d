within;
package EqSim "Components that come with EqSim, and need no library path"
  annotation(version = "0.1.0");
end EqSim;
