using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Tests.Sets;

/// <summary>
/// A flat model that may have sets, spelt out here so that it can be compared with one that has none.
/// </summary>
internal sealed class SetModel
{
    public const string Parts = """
        connector Pin Real v; flow Real i; end Pin;
        model Ground Pin p; equation p.v = 0; end Ground;
        model Resistor parameter Real R = 1; Pin p, n; equation p.i + n.i = 0; p.v - n.v = R*p.i; end Resistor;
        model Pair Pin p, n; Resistor r[2](R = {1, 2}); equation connect(p, r[1].p); connect(r[1].n, r[2].p); connect(r[2].n, n); end Pair;
        connector Port Real p; flow Real m; stream Real h; end Port;
        model Duct Port a, b; equation a.m + b.m = 0; a.m = a.p - b.p; a.h = inStream(b.h); b.h = 2*inStream(a.h); end Duct;
        record Point Real x, y; end Point;
        """;

    private SetModel(FlatModel model) => Model = model;

    public FlatModel Model { get; }

    /// <summary>How much the model holds, whatever the sizes of its domains.</summary>
    public (int Variables, int Equations) Size => (Model.Variables.Count, Model.Equations.Count);

    /// <summary>Makes attempts until no decision is wanting, as the driver does.</summary>
    public static PhaseResult<FlatModel> Flatten(
        string body,
        int smallestSet,
        params (string Name, string Value)[] overrides
    )
    {
        var library = ModelLibrary.FromText($"{Parts}\nmodel M\n{body}\nend M;");
        var options = new FlattenOptions { SmallestSet = smallestSet, Overrides = overrides.ToDictionary() };
        Decisions decisions = Decisions.None;
        PhaseResult<FlatModel> result = Flattener.Flatten(library, "M", options);
        while (result.NeedsDecisions)
        {
            decisions = decisions.With(result.Decisions);
            result = Flattener.Flatten(library, "M", options, decisions);
        }

        return result;
    }

    public static SetModel Of(string body, params (string Name, string Value)[] overrides) =>
        new(Flatten(body, smallestSet: 8, overrides).OrThrow());

    public static SetModel OfScalars(string body, params (string Name, string Value)[] overrides) =>
        new(Flatten(body, int.MaxValue, overrides).OrThrow());

    /// <summary>The model with sets, once it is known to mean what its scalars do.</summary>
    public static SetModel AssertSame(string body, params (string Name, string Value)[] overrides)
    {
        SetModel scalars = OfScalars(body, overrides);
        SetModel sets = Of(body, overrides);
        Assert.True(sets.Model.HasSets);
        Assert.Equal(scalars.Scalars(), sets.Scalars());
        Assert.Equal(scalars.Residuals(), sets.Residuals(), (expected, actual) => Math.Abs(expected - actual) < 1e-9);
        return sets;
    }

    /// <summary>The names of the scalars that are structural and not final. Sorted.</summary>
    public string[] Structural() =>
        [
            .. (
                from variable in Model.Variables
                where variable is { Form: VariableForm.Stored, IsStructural: true, IsFinal: false }
                from point in variable.Domain.Box.Points()
                select IndexedText.At(variable.Name, point)
            ).Order(),
        ];

    /// <summary>Every declared scalar in order, with its value if it is a parameter, and its start value.</summary>
    public string[] Scalars() =>
        [
            .. from variable in Model.Variables
            where variable is { Form: VariableForm.Stored, IsGenerated: false }
            from point in variable.Domain.Box.Points()
            orderby variable.Order?.Of(point) ?? 0
            let at = Bound([], variable.Domain, point)
            select FormattableString.Invariant(
                $"{variable.Variability} {IndexedText.At(variable.Name, point)} = {Rounded(variable.Binding, at)} from {Rounded(variable.Start, at)}"
            ),
        ];

    /// <summary>
    /// How far each scalar equation is from holding, at values that depend only on the names. Sorted.
    /// </summary>
    public double[] Residuals() =>
        [
            .. (
                from equation in Model.Equations.Concat(Model.InitialEquations)
                from point in equation.Origin.Domain.Box.Points()
                let at = Bound([], equation.Origin.Domain, point)
                select Math.Abs(Evaluate(equation.Left, at) - Evaluate(equation.Right, at))
            ).Order(),
        ];

    private static Dictionary<int, int> Bound(Dictionary<int, int> outer, Domain domain, int[] point) =>
        outer.Concat(domain.Iterators.Zip(point, KeyValuePair.Create)).ToDictionary();

    private static double ValueOf(string name) =>
        1 + (name.Aggregate(7L, (hash, letter) => ((hash * 131) + letter) % 100_003) / 100_003.0);

    private double? Rounded(Expr? value, Dictionary<int, int> at) =>
        value is null ? null : Math.Round(Evaluate(value, at), 9);

    private double Evaluate(Expr node, Dictionary<int, int> at) =>
        node.Op switch
        {
            Op.Constant => node.Value,
            Op.Time => 0.3,
            Op.Initial => 0,
            Op.Event => Evaluate(node[0], at),
            Op.Der => 3 * Evaluate(node[0], at),
            Op.Pre => Model.Variables[node[0].Index].IsGenerated ? 0 : 5 * Evaluate(node[0], at),
            Op.Variable => Read(node.Index, at),
            Op.If => Evaluate(node[Evaluate(node[0], at) != 0 ? 1 : 2], at),
            Op.Output when ListedElement.Is(node) => Evaluate(node[0][(int)Evaluate(node[0][0], at)], at),
            Op.Output when DomainFunction.Of(node[0]) is { } total => total
                .Domain.Box.Points()
                .Select(point => Evaluate(node[0][1], Bound(at, total.Domain, point)))
                .Aggregate((all, term) => Arithmetic.Apply(total.Op, all, term)),
            _ when node.Op.IsUnary() => Arithmetic.Apply(node.Op, Evaluate(node[0], at)),
            _ => Arithmetic.Apply(node.Op, Evaluate(node[0], at), Evaluate(node[1], at)),
        };

    private double Read(int variable, Dictionary<int, int> at)
    {
        FlatVariable read = Model.Variables[variable];
        if (read.Form == VariableForm.Iterator)
        {
            return at[variable];
        }

        FlatVariable stored = Model.Variables[read.Element?.Array ?? variable];
        int[] point = read.Element is { } element
            ? [.. element.Subscripts.Select(subscript => (int)Evaluate(subscript, at))]
            : [.. stored.Domain.Iterators.Select(iterator => at[iterator])];
        Assert.True(stored.Domain.Box.Contains(point));
        return stored.Binding is { } binding ? Evaluate(binding, Bound([], stored.Domain, point))
            : stored.IsGenerated ? 1
            : ValueOf(IndexedText.At(stored.Name, point));
    }
}
