within EqSim;
package Thermal "Lumped heat transfer"
  connector Surface "A place of one temperature"
    Units.Temperature T;
    flow Units.Power Q "Heat flow into the component";
  end Surface;

  model Body "Stores heat, at one temperature throughout"
    parameter Units.HeatCapacity C(start = 1);
    Surface surface;
    Units.Temperature T;
  equation
    T = surface.T;
    C * der(T) = surface.Q;
  end Body;

  model Conductor "Passes heat on, and stores none"
    parameter Units.ThermalConductance G(start = 1);
    Surface a, b;
    Units.Power Q "From a to b";
  equation
    Q = G * (a.T - b.T);
    a.Q = Q;
    b.Q = -Q;
  end Conductor;

  model Ambient "Keeps its temperature, whatever heat it takes"
    parameter Units.Temperature T = 293.15;
    Surface surface;
  equation
    surface.T = T;
  end Ambient;

  model Heater "Gives a constant heat flow to what it touches"
    parameter Units.Power P(start = 1);
    Surface surface;
  equation
    surface.Q = -P;
  end Heater;
end Thermal;
