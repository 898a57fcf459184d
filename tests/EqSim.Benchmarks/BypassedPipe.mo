model BypassedPipe "The pipe with one small algebraic loop: a wall at its first cell radiates to its last"
  import Modelica.Thermal.HeatTransfer.Components;
  extends Growth.Pipe;
  Components.ThermalConductor wall(G = 2);
  Components.BodyRadiation gap(Gr = 0.1, port_a(T(start = 300)));
equation
  connect(cell[1].port, wall.port_a);
  connect(wall.port_b, gap.port_a);
  connect(gap.port_b, cell[n].port);
end BypassedPipe;
