model Crowd "n members on one node, while one more comes and goes every second"
  connector Port
    Real T;
    flow Real Q;
  end Port;

  model Member
    parameter Real G = 1;
    Port port;
    Real T(start = 1, fixed = true);
  equation
    port.Q = G*(port.T - T);
    der(T) = port.Q;
  end Member;

  model Hub
    Port port;
    Real T(start = 0, fixed = true);
  equation
    port.T = T;
    1e6*der(T) = port.Q;
  end Hub;

  parameter Integer n = 100;
  Hub hub;
  dynamic Member members[:];
equation
  when initial() then
    for i in 1:n loop
      create members(G = 1e-3);
    end for;
  end when;
  when sample(1, 2) then
    create members(G = 1e-3);
  end when;
  when sample(2, 2) then
    remove members[1];
  end when;
  for member in members loop
    connect(member.port, hub.port);
  end for;
end Crowd;
