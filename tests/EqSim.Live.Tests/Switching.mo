package Switching "Many components with modes of their own. A full stop after a case says that it must be translated whole"
  connector Port
    Real e;
    flow Real f;
  end Port;

  partial model Many
    parameter Integer n = 6;
    parameter Real at[n] = {i/(n + 1) for i in 1:n};
    annotation(experiment(StopTime = 2));
  end Many;

  partial model Timed
    parameter Real at = 0.5;
  end Timed;

  model Fuse "With a resistor and a capacitor"
    extends Timed;
    Port p;
    Real v(start = 0, fixed = true);
  equation
    der(v) = p.f;
    dynamic if time > at then p.f = 0; else p.e = v + p.f; end if;
  end Fuse;

  model Source
    parameter Real e = 1, R = 0;
    Port p;
  equation
    p.e = e + R*p.f;
  end Source;

  model Load
    parameter Real R = 1;
    Port p;
  equation
    p.e = R*p.f;
  end Load;

  model Store
    parameter Real C = 1, e0 = 0;
    Port p;
    Real e(start = e0, fixed = true) = p.e;
  equation
    C*der(e) = p.f;
  end Store;

  model Mass
    parameter Real m = 1, s0 = 0, v0 = 0;
    Port p;
    Real s(start = s0, fixed = true) = p.e, v(start = v0, fixed = true) = der(s);
  equation
    m*der(v) = p.f;
  end Mass;

  model Clutch
    extends Timed;
    Port a, b;
    Real slip = der(a.e) - der(b.e);
  equation
    a.f + b.f = 0;
    dynamic if time > at then slip = 0; else a.f = 0; end if;
  end Clutch;

  model Breaker
    extends Timed;
    Port a, b;
  equation
    dynamic if time > at then a.f = 0; b.f = 0; else connect(a, b); end if;
  end Breaker;

  model Link
    Port a, b;
  equation
    a.f + b.f = 0;
    a.e - b.e = a.f;
  end Link;

  model Lag "It is bypassed for a while"
    extends Timed;
    Real x(start = 1, fixed = true);
  equation
    dynamic if time > at and time < 1 then x = 3*time; else der(x) = -x; end if;
  end Lag;

  package Cases
    model Fuses
      extends Many;
      Fuse fuse[n](at = at);
      Source source;
    equation
      for i in 1:n loop connect(fuse[i].p, source.p); end for;
      when terminal() then assert(abs(sum(fuse.v) - sum(1 - exp(-at[i]) for i in 1:n)) < 1e-5*n, "charged"); end when;
    end Fuses;

    model LoadsBehindAnImpedance
      extends Many;
      Load load[n];
      Source source(R = 1/n);
      Integer closed = sum(if time > at[i] then 1 else 0 for i in 1:n);
    equation
      for i in 1:n loop
        dynamic if time > at[i] then connect(load[i].p, source.p); end if;
      end for;
      assert(abs(source.p.e - 1/(1 + closed/n)) < 1e-9, "a divider");
    end LoadsBehindAnImpedance;

    model Valves
      model Tank
        extends Timed;
        Real h(start = 4, fixed = true), q;
      equation
        der(h) = -q;
        dynamic if time > at then h = q*abs(q); else q = 0; end if;
        when terminal() then assert(abs(h - (2 - (time - at)/2)^2) < 1e-4, "Torricelli"); end when;
      end Tank;

      extends Many;
      Tank tank[n](at = at);
    end Valves;

    model Lags
      extends Many;
      Lag lag[n](at = at);
    equation
      when terminal() then assert(abs(sum(lag.x) - 3*n*exp(-1)) < 1e-5*n, "each goes on from 3"); end when;
    end Lags;

    model PlainIfs
      model Part
        extends Timed;
        Real x(start = 0, fixed = true);
      equation
        if time < at or time > 1 then der(x) = 1; else x = 7; end if;
        when terminal() then assert(abs(x - 8) < 1e-6, "from 7"); end when;
      end Part;

      extends Many;
      Part part[n](at = at);
    end PlainIfs;

    model Coils "An open switch stops the current at once"
      model Coil
        extends Timed;
        Real i(start = 0, fixed = true), u;
      equation
        der(i) + i + u = 1;
        dynamic if time > at and time < 1 then i = 0; else u = 0; end if;
        when terminal() then assert(abs(i - 1 + exp(-1)) < 1e-5, "from zero"); end when;
      end Coil;

      extends Many;
      Coil coil[n](at = at);
    end Coils;

    model CapacitorsOntoANode
      extends Many;
      Store first;
      Store other[n](each C = 2, each e0 = 3);
    equation
      for i in 1:n loop
        dynamic if time > at[i] then connect(other[i].p, first.p); end if;
      end for;
      when terminal() then assert(abs(first.e - 6*n/(1 + 2*n)) < 1e-9, "charge is conserved"); end when;
    end CapacitorsOntoANode;

    model CapacitorsOnASine
      extends Many;
      model Sine Port p; equation p.e = sin(time); end Sine;
      Sine sine;
      Store other[n](each e0 = 3);
    equation
      for i in 1:n loop
        dynamic if time > at[i] and time < 1 + at[i] then connect(other[i].p, sine.p); end if;
      end for;
      when terminal() then assert(abs(sum(other.e) - sum(sin(1 + at[i]) for i in 1:n)) < 1e-9*n, "samples"); end when;
    end CapacitorsOnASine;

    model ClutchesInAChain
      extends Many;
      Mass mass[n + 1](m = {1 + mod(i, 3) for i in 0:n}, v0 = {sin(i) for i in 0:n});
      Clutch clutch[n](at = {(1 + mod(7*i, n))/(n + 1) + i*1e-7 for i in 1:n});
    equation
      for i in 1:n loop
        connect(mass[i].p, clutch[i].a);
        connect(clutch[i].b, mass[i + 1].p);
      end for;
      when terminal() then
        assert(abs(mass[1].v - sum(mass.m.*mass.v0)/sum(mass.m)) < 1e-9, "momentum is conserved");
      end when;
    end ClutchesInAChain;

    model CartsThatCouple
      extends Many;
      Mass cart[n + 1](s0 = cat(1, {0}, {at[i]*0.25 for i in 1:n}), v0 = cat(1, {n}, zeros(n)));
      Boolean coupled[n](each start = false, each fixed = true);
    equation
      for i in 1:n loop
        when cart[i].s > cart[i + 1].s then coupled[i] = true; end when;
        dynamic if coupled[i] then connect(cart[i].p, cart[i + 1].p); end if;
      end for;
      when terminal() then assert(abs(cart[n + 1].v - n/(n + 1)) < 1e-9, "momentum is conserved"); end when;
    end CartsThatCouple;

    model BreakersInAChain "Each opens, from the far end, and leaves the rest of the line"
      extends Many;
      Source source;
      Breaker breaker[n](at = {1 - at[i] for i in 1:n});
      Link link[n];
      Store node[n](each e0 = 1);
    equation
      connect(source.p, breaker[1].a);
      for i in 1:n loop
        connect(breaker[i].b, link[i].a);
        connect(link[i].b, node[i].p);
      end for;
      for i in 2:n loop connect(node[i - 1].p, breaker[i].a); end for;
      when terminal() then assert(abs(sum(node.e) - n) < 1e-6*n and abs(source.p.f) < 1e-9, "at rest"); end when;
    end BreakersInAChain;

    model Causalities
      model Part
        extends Timed;
        Real x(start = 0, fixed = true), u, i;
      equation
        der(x) = i;
        u = 2*i;
        dynamic if time < at then u = 1; elseif time < 1 then i = 3; else u + i = 6; end if;
        when terminal() then assert(abs(x - at/2 - 3*(1 - at) - 2) < 1e-6, "three slopes"); end when;
      end Part;

      extends Many;
      Part part[n](at = at);
    end Causalities;

    model EndStops
      model Part
        extends Timed;
        Real s(start = 0, fixed = true), v(start = 1, fixed = true), f;
        Integer side(start = 0, fixed = true);
      equation
        der(s) = v;
        der(v) = f - (if time > 1 then 4 else 0);
        when s > at/2 and time < 1 then side = 1; elsewhen time > 1 then side = 0; elsewhen s < -0.5 then side = -1; end when;
        dynamic if side == 1 then s = at/2; elseif side == -1 then s = -0.5; else f = 0; end if;
        when terminal() then assert(abs(s + 0.5) < 1e-9 and abs(f - 4) < 1e-9, "it rests on the lower stop"); end when;
      end Part;

      extends Many;
      Part part[n](at = at);
    end EndStops;

    model ClausesInBranches
      model Part
        extends Timed;
        Real x(start = 0, fixed = true);
        Integer count(start = 0, fixed = true), seen(start = 0, fixed = true), late(start = 0, fixed = true);
        Boolean high = x > 0.2;
      equation
        dynamic if time > 1 then
          x = 5;
          count = pre(count);
          assert(x > 4, "only here");
          when x > 1 then seen = 1; end when;
          when high and time > 0 then late = 1; end when;
        else
          der(x) = 1;
          when x > 0.3 then count = pre(count) + 1; reinit(x, 0); end when;
          assert(x < 0.4, "only there");
          seen = 0;
          late = 0;
        end if;
        when terminal() then
          assert(count == 3, "three teeth");
          assert(seen == 0, "a relation that holds from the first has not risen");
          assert(late == 1, "a variable follows only then");
        end when;
      end Part;

      extends Many;
      Part part[n](at = at);
    end ClausesInBranches;

    model PendulumsThatBreak
      model Bob
        extends Timed;
        Real phi(start = 0, fixed = true), w(start = 1, fixed = true), x, y, vx, vy;
      equation
        vx = der(x);
        vy = der(y);
        dynamic if time < at then
          der(phi) = w; der(w) = 0; x = sin(phi); y = -cos(phi);
        else
          der(vx) = 0; der(vy) = 0; phi = 0; w = 0;
        end if;
        when terminal() then assert(abs(x - sin(at) - cos(at)*(2 - at)) < 1e-5, "along the tangent"); end when;
      end Bob;

      extends Many(n = 3);
      Bob bob[n](at = at);
    end PendulumsThatBreak;

    model ClausesThatBalanceTogether
      model Part
        extends Timed;
        Real x(start = 0, fixed = true), y;
      equation
        der(x) = y;
        dynamic if time > at then y = 1; end if;
        dynamic if not time > at then y = 0; end if;
        when terminal() then assert(abs(x - 2 + at) < 1e-6, "from then on"); end when;
      end Part;

      extends Many;
      Part part[n](at = at);
    end ClausesThatBalanceTogether;

    model MembersWithFuses
      extends Many;
      dynamic Fuse fuses[:];
      Source source;
    equation
      when sample(0, 1/n) and time < 0.9999 then create fuses(at = time + 0.5); end when;
      for fuse in fuses loop connect(fuse.p, source.p); end for;
      when terminal() then assert(abs(sum(fuses.v) - n*(1 - exp(-0.5))) < 1e-5*n, "each charged as long"); end when;
    end MembersWithFuses;

    model MembersWithLags
      extends Many;
      dynamic Lag lags[:];
    equation
      when sample(0, 0.5/n) and time < 0.4999 then create lags(at = time + 0.25); end when;
      when time > 0.8 then remove lags[1]; end when;
      when terminal() then assert(abs(sum(lags.x) - 3*(n - 1)*exp(-1)) < 1e-5*n, "each goes on from 3"); end when;
    end MembersWithLags;

    model MembersOntoANode
      model Cell extends Store(C = 2, e0 = 3); extends Timed; end Cell;
      extends Many;
      Store first;
      dynamic Cell cells[:];
    equation
      when sample(0, 1/n) and time < 0.9999 then create cells(at = time + 0.26); end when;
      for cell in cells loop
        dynamic if time > cell.at then connect(cell.p, first.p); end if;
      end for;
      when terminal() then assert(abs(first.e - 6*n/(1 + 2*n)) < 1e-9, "charge is conserved"); end when;
    end MembersOntoANode;

    model TimersThatComeAndGo
      model Timer
        Real age(start = 0.25, fixed = true);
        Integer births(start = 0, fixed = true), rings(start = 0, fixed = true);
      equation
        der(age) = 1;
        when initial() then births = pre(births) + 1; end when;
        when age > 0.1 then rings = pre(rings) + 100; elsewhen age > 0.3 then rings = pre(rings) + 1; end when;
      end Timer;

      model Owner
        extends Timed;
        Boolean on = time < at/2 or time > at;
        dynamic Timer timer if on;
        Real seen;
      equation
        dynamic if on then seen = timer.age; else seen = -1; end if;
        when terminal() then
          assert(abs(seen - 2.25 + at) < 1e-6 and timer.births == 1 and timer.rings == 1, "it has started afresh");
        end when;
      end Owner;

      extends Many;
      Owner owner[n](at = at);
    end TimersThatComeAndGo;

    model CapacitorsThatCome
      model Socket
        extends Timed;
        Port p;
        dynamic Store store(C = 2, e0 = 3) if time > at;
        Load leak(R = 1e30);
      equation
        connect(p, store.p);
        connect(p, leak.p);
      end Socket;

      extends Many;
      Store first;
      Socket socket[n](at = at);
    equation
      for i in 1:n loop connect(socket[i].p, first.p); end for;
      when terminal() then assert(abs(first.e - 6*n/(1 + 2*n)) < 1e-9, "charge is conserved"); end when;
    end CapacitorsThatCome;

    model LocksThatCome
      import EqSim.Rotational.{Inertia, Lock};
      model Pair
        extends Timed;
        Inertia motor(J = 1, phi(fixed = true), w(start = 8, fixed = true));
        Inertia load(J = 3, phi(fixed = true), w(start = 0, fixed = true));
        dynamic Lock lock if time > at;
      equation
        connect(motor.shaft, lock.a);
        connect(lock.b, load.shaft);
        when terminal() then assert(abs(load.w - 2) + abs(lock.twist + 8*at) < 1e-6, "momentum and angle"); end when;
      end Pair;

      extends Many;
      Pair pair[n](at = at);
    end LocksThatCome;

    model MembersWithPartsThatCome
      model Heater
        Port p;
        Real used(start = 1, fixed = true);
      equation
        p.f = -2;
        der(used) = 2;
      end Heater;

      model Room
        extends Timed;
        Store air;
        dynamic Heater heater if time > at and time < at + 0.25 or time > 1.75;
      equation
        connect(air.p, heater.p);
        when terminal() then assert(abs(air.e - 1) + abs(heater.used - 1.5) < 1e-6, "two spells"); end when;
      end Room;

      extends Many;
      dynamic Room rooms[:];
    equation
      when sample(0, 1/n) and time < 0.9999 then create rooms(at = time + 0.1); end when;
    end MembersWithPartsThatCome;

    model StoresOnABareNode "Only two together make a constraint"
      extends Many;
      Load load(R = 1e12);
      Store other[n](e0 = at);
    equation
      for i in 1:n loop
        dynamic if time > at[i] then connect(other[i].p, load.p); end if;
      end for;
      when terminal() then assert(abs(load.p.e - 0.5) < 1e-9, "the mean"); end when;
    end StoresOnABareNode;

    model StoresThatLeaveABareNode "Those that are left share the current"
      extends Many;
      model Feed Port p; equation p.f = -1; end Feed;
      Feed feed;
      Store other[n](each e0 = 2);
    equation
      for i in 1:n loop
        dynamic if time < (if i < n then at[i] else 3) then connect(other[i].p, feed.p); end if;
      end for;
      when terminal() then assert(abs(sum(other.e) - 2*n - 2) < 1e-6*n, "all the charge has arrived"); end when;
    end StoresThatLeaveABareNode;

    model MembersOntoABareNode
      model Cell extends Store(e0 = at); extends Timed; end Cell;
      extends Many;
      Load load(R = 1e12);
      dynamic Cell cells[:];
    equation
      when sample(0, 1/n) and time < 0.9999 then create cells(at = time + 0.26); end when;
      for cell in cells loop
        dynamic if time > cell.at then connect(cell.p, load.p); end if;
      end for;
      when terminal() then assert(abs(load.p.e - 0.76 + 0.5/n) < 1e-9, "the mean"); end when;
    end MembersOntoABareNode;

    model ContactsBetweenMembers "Each closes later, and the charge spreads at once"
      model Cell extends Store(e0 = at); extends Timed; end Cell;
      extends Many;
      dynamic Cell cells[:];
    equation
      when sample(0, 1/n) and time < 0.9999 then create cells(at = time + 0.26); end when;
      for i in 2:size(cells, 1) loop
        dynamic if time > cells[i].at then connect(cells[i - 1].p, cells[i].p); end if;
      end for;
      when terminal() then assert(abs(cells[1].e - 0.76 + 0.5/n) < 1e-9, "the mean"); end when;
    end ContactsBetweenMembers;

    model DoorsBetweenMembers "The first goes, and so the second is tied no more"
      model Room
        extends Timed;
        Store air(e0 = at);
        Link door;
        Port a, b;
      equation
        connect(a, door.a);
        connect(door.b, air.p);
        connect(b, air.p);
      end Room;

      extends Many;
      dynamic Room rooms[:];
      discrete Real lost(start = 0, fixed = true);
    equation
      when sample(0, 1/n) and time < 0.9999 then create rooms(at = time + 0.26); end when;
      when time > 1.5 then lost = rooms[1].air.e; remove rooms[1]; end when;
      for i in 1:size(rooms, 1) - 1 loop
        dynamic if time > rooms[i].at then connect(rooms[i].b, rooms[i + 1].a); end if;
      end for;
      when terminal() then
        assert(abs(sum(rooms.air.e) + lost - 0.76*n + 0.5) < 1e-6*n and lost > 0.26 + 0.1/n, "heat has spread");
      end when;
    end DoorsBetweenMembers;

    model TwoContactsInSeries "Only both together make a constraint."
      extends Many(n = 3);
      Store a[n](each e0 = 1), b[n](each e0 = 3);
      Load left[n](each R = 1e12), right[n](each R = 1e12);
    equation
      for i in 1:n loop
        dynamic if time > at[i] then connect(a[i].p, left[i].p); end if;
        dynamic if time > 1 then connect(left[i].p, right[i].p); end if;
        dynamic if time > 1.5 then connect(right[i].p, b[i].p); end if;
      end for;
      when terminal() then assert(abs(sum(a.e) - 2*n) < 1e-9, "each pair has shared its charge"); end when;
    end TwoContactsInSeries;
  end Cases;
end Switching;
