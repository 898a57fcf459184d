namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Arrays of components, and the connections between them.</summary>
internal static class Networks
{
    private const string Section = """
        model Section
          parameter Real R = 1, C = 1;
          parameter Real weights[2] = {1, R};
          Parts.Pin p, n, earth;
          Parts.Resistor r(R = R);
          Parts.Capacitor c(C = C, v(start = 0.1*R, fixed = true));
          Real shares[2] = weights*c.v;
        equation
          connect(p, r.p); connect(r.n, n); connect(c.p, n); connect(c.n, earth);
        end Section;
        """;

    private const string Fluid = """
        connector Port Real p; flow Real m; stream Real h; end Port;
        model Vessel
          parameter Real p0 = 1, h0 = 1;
          Port a, b;
          Real p(start = p0, fixed = true), h(start = h0, fixed = true);
        equation
          a.p = p; b.p = p; a.h = h; b.h = h;
          der(p) = a.m + b.m;
          der(h) = a.m*(actualStream(a.h) - h) + b.m*(actualStream(b.h) - h);
        end Vessel;
        model Duct
          parameter Real k = 1;
          Port a, b;
        equation
          a.m = k*(a.p - b.p); a.m + b.m = 0; a.h = inStream(b.h); b.h = inStream(a.h);
        end Duct;
        model Supply Port a; equation a.p = 3 + time; a.h = 5; end Supply;
        """;

    public static ArrayModel Circuits(Draw draw)
    {
        int n = draw.Size();
        string feed = draw.OneOf(
            "connect(source.p, r[1].p); for i in 2:n loop connect(r[i - 1].n, r[i].p); end for;",
            "connect(source.p, r[n].p); connect(r[2:n].n, r[1:n - 1].p);",
            "for i in 1:n loop connect(source.p, r[i].p); end for;",
            "for i in 1:n loop if i == 1 then connect(source.p, r[i].p); else connect(c[i - 1].p, r[i].p); end if; end for;",
            "connect(source.p, feeder.p); for i in 1:n loop connect(feeder.n, r[i].p); end for;",
            "for i in 1:n loop connect(r[i].p, c[mod(i, n) + 1].p); end for;",
            "connect(source.p, r[1].p); for i in 2:n loop connect(r[div(i, 2)].n, r[i].p); end for;",
            "for i in 1:2:n loop connect(source.p, r[i].p); end for; for i in 2:2:n loop connect(r[i - 1].n, r[i].p); end for;"
        );
        string joints = draw.OneOf("connect(r.n, c.p);", "for i in 1:n loop connect(c[i].p, r[i].n); end for;");
        string earth = draw.OneOf(
            "for i in 1:n loop connect(c[i].n, ground.p); end for;",
            "connect(c[1:n - 1].n, c[2:n].n); connect(c[n].n, ground.p);"
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            Parts.Source source(amplitude = 2);
            Parts.Resistor feeder(R = 0.1);
            Parts.Resistor r[n]({draw.OneOf("each R = 2", $"R = {draw.Positive(n)}")});
            Parts.Capacitor c[n](C = {draw.Positive(n)}, v(start = {draw.Positive(n)}, each fixed = true));
            Parts.Ground ground;
            Real charge = {draw.OneOf("c.C*c.v", "sum(c[i].v for i in 2:n)", "c[3].v", "sum(r.p.i)")};
            equation
              {draw.Shuffled(feed, joints, earth, "connect(source.n, ground.p);", "connect(source.p, feeder.p);")}
            """,
            draw.OneOf<Setting[]>([], [new($"r[{draw.Between(1, n)}].R", "0.3")], [new($"c[{n}].C", "4")])
        );
    }

    public static ArrayModel Nested(Draw draw) => draw.OneOf(Cables, Mesh)(draw);

    public static ArrayModel Streams(Draw draw)
    {
        int n = draw.Size();
        string feed = draw.OneOf(
            "connect(supply.a, duct[1].a); for i in 2:n loop connect(vessel[i - 1].b, duct[i].a); end for;",
            "for i in 1:n loop connect(supply.a, duct[i].a); end for;",
            "for i in 1:n loop connect(vessel[mod(i, n) + 1].b, duct[i].a); end for;",
            "connect(supply.a, duct[1].a); connect(vessel[1:n - 1].a, duct[2:n].a);"
        );
        return new ArrayModel(
            $$"""
            {{Fluid}}
            parameter Integer n = {{n}};
            Supply supply;
            Duct duct[n](k = {{draw.Positive(n)}});
            Vessel vessel[n](p0 = {{draw.Literal(n)}}, h0 = {{draw.Positive(n)}});
            Real arriving[n] = {inStream(vessel[i].a.h) for i in 1:n};
            equation
              {{draw.Shuffled(feed, "connect(duct.b, vessel.a);")}}
            """
        );
    }

    private static ArrayModel Cables(Draw draw)
    {
        int n = draw.OneOf(2, 6, 7);
        string lengths = draw.OneOf("each m = 6", "each m = 2", "each m = 7", "m = {5 + mod(i, 2) for i in 1:n}");
        string feed = draw.OneOf(
            "for i in 1:n loop connect(source.p, cable[i].p); end for;",
            "connect(source.p, cable[1].p); connect(cable[1:n - 1].n, cable[2:n].p);"
        );
        return new ArrayModel(
            $$"""
            {{Section}}
            model Cable
              parameter Integer m;
              parameter Real R;
              Parts.Pin p, n;
              Section part[m](R = {R + 0.1*j for j in 1:m}{{draw.Maybe(", each C = 2*R")}});
              Parts.Ground ground;
              Real mean = sum(part.c.v)/m;
            equation
              connect(p, part[1].p);
              for j in 1:m - 1 loop connect(part[j].n, part[j + 1].p); end for;
              for j in 1:m loop connect(part[j].earth, ground.p); end for;
              connect(part[m].n, n);
            end Cable;
            parameter Integer n = {{n}};
            Parts.Source source(amplitude = 1);
            Cable cable[n]({{lengths}}, R = {{draw.Literal(n)}});
            Parts.Ground ground;
            Real seconds[n] = {cable[i].part[2].shares[2] for i in 1:n};
            equation
              {{draw.Shuffled(feed, "connect(source.n, ground.p);")}}
            """,
            draw.OneOf<Setting[]>([], [new("cable[2].R", "3")], [new("cable[1].part[2].C", "0.5")])
        );
    }

    private static ArrayModel Mesh(Draw draw) =>
        new(
            $$$"""
            {{{Section}}}
            parameter Integer n = {{{draw.Between(4, 7)}}}, m = {{{draw.OneOf(2, 5, 6)}}};
            Parts.Source source(amplitude = 1);
            Section node[n, m](R = {{1 + 0.1*i + 0.03*j for j in 1:m} for i in 1:n});
            Parts.Resistor across[n, m - 1](each R = 3);
            Parts.Ground ground;
            equation
              connect(source.n, ground.p);
              for j in 1:m loop connect(source.p, node[1, j].p); end for;
              {{{draw.OneOf(
                "connect(node[1:n - 1, :].n, node[2:n, :].p);",
                "for i in 2:n, j in 1:m loop connect(node[i, j].p, node[i - 1, m + 1 - j].n); end for;"
            )}}}
              for i in 1:n, j in 1:m loop
                connect(node[i, j].earth, ground.p);
                if j < m then connect(node[i, j].n, across[i, j].p); connect(across[i, j].n, node[i, j + 1].n); end if;
              end for;
            """
        );
}
