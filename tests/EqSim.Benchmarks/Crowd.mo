package Crowd "n members, while one more comes and goes every second"
  connector Port
    Real T;
    flow Real Q;
  end Port;

  model Body
    parameter Real C = 1;
    Port port;
    Real T(start = 1, fixed = true);
  equation
    port.T = T;
    C*der(T) = port.Q;
  end Body;

  partial model Population
    replaceable partial model Member
      parameter Real k = 1;
    end Member;

    parameter Integer n = 100;
    dynamic Member members[:];
  equation
    when initial() then
      for i in 1:n loop
        create members(k = 1e-3*(1 + i/n));
      end for;
    end when;
    when sample(1, 2) then
      create members(k = 1e-3);
    end when;
    when sample(2, 2) then
      remove members[1];
    end when;
  end Population;

  model Free "They have nothing to do with each other"
    model Cooling
      parameter Real k = 1;
      Real T(start = 2, fixed = true);
    equation
      der(T) = k*(1 - T);
    end Cooling;

    extends Population(redeclare model Member = Cooling);
  end Free;

  model OnNode "Each exchanges heat with one large body"
    model Insulated
      parameter Real k = 1;
      Port port;
      Real T(start = 2, fixed = true);
    equation
      port.Q = k*(port.T - T);
      der(T) = port.Q;
    end Insulated;

    extends Population(redeclare model Member = Insulated);
    Body hub(C = 1e6);
  equation
    for member in members loop
      connect(member.port, hub.port);
    end for;
  end OnNode;

  model InChain "Each exchanges heat with its neighbours"
    model Section
      parameter Real k = 1;
      Port left, right;
      Real T(start = 2 + 100*k, fixed = true);
    equation
      left.Q = k*(left.T - T);
      right.T = T;
      der(T) = left.Q + right.Q;
    end Section;

    extends Population(redeclare model Member = Section);
    Body hub(C = 1e6);
  equation
    dynamic if size(members, 1) > 0 then
      connect(hub.port, members[1].left);
    end if;
    for i in 1:size(members, 1) - 1 loop
      connect(members[i].right, members[i + 1].left);
    end for;
  end InChain;

  model Constrained "All have the temperature of one body, so each arrival is a jump"
    model Touching
      parameter Real k = 1;
      Port port;
      Real T(start = 2, fixed = true);
    equation
      port.T = T;
      der(T) = port.Q - k*T;
    end Touching;

    extends Population(redeclare model Member = Touching);
    Body hub(C = 1e6);
  equation
    for member in members loop
      connect(member.port, hub.port);
    end for;
  end Constrained;
end Crowd;
