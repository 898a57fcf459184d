using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Language.Tests.Flattening;

/// <summary>The flat model of a class M, which can evaluate the variables that its equations give explicitly.</summary>
internal sealed class Flat(PhaseResult<FlatModel> result)
{
    private readonly FunctionContext context = new(result.OrThrow().Pool.Strings);

    public FlatModel Model { get; } = result.OrThrow();

    public IReadOnlyList<Diagnostic> Warnings => result.Diagnostics;

    public double Time { get; set; }

    /// <summary>Values that take the place of a variable's binding or equation.</summary>
    public Dictionary<string, double> Given { get; } = [];

    public int Unknowns =>
        Model.Variables.Count(variable =>
            variable.Variability > Variability.Parameter && variable.Direction != PortDirection.Input
        );

    public double this[string name] => Evaluate(Model.Pool.Variable(IndexOf(name)));

    /// <summary>The body of M, after other top-level classes.</summary>
    public static Flat Of(string body, string classes = "", params (string Name, string Value)[] overrides) =>
        new(
            Flattener.Flatten(
                ModelLibrary.FromText($"{classes}\nmodel M\n{body}\nend M;"),
                "M",
                new FlattenOptions { Overrides = overrides.ToDictionary(), UnrollsAll = true }
            )
        );

    public static Diagnostic Error(string body, string classes = "", params (string Name, string Value)[] overrides) =>
        Assert.Throws<EqSimException>(() => Of(body, classes, overrides)).Error;

    public FlatVariable Variable(string name) => Model.Variables[IndexOf(name)];

    public double[] Values(string array) =>
        [
            .. Model
                .Variables.Where(variable => variable.Name.StartsWith(array + "[", StringComparison.Ordinal))
                .Select(variable => this[variable.Name]),
        ];

    public string Text(string name) => Model.Pool.Strings[this[name]];

    public string[] Equations() =>
        [.. Model.Equations.Select(equation => $"{Print(equation.Left)} = {Print(equation.Right)}")];

    public Expr RightSide(string name) =>
        Model.Equations.Single(equation => equation.Left == Model.Pool.Variable(IndexOf(name))).Right;

    public double Evaluate(Expr node) =>
        node.Op switch
        {
            Op.Constant or Op.Text => node.Value,
            Op.Time => Time,
            Op.Initial => 0,
            Op.Event => Evaluate(node[0]),
            Op.Pre => Given[$"pre({Print(node[0])})"],
            Op.Variable => Model.Variables[node.Index] is var variable
            && Given.TryGetValue(variable.Name, out double given)
                ? given
                : Evaluate(variable.Binding ?? RightSide(variable.Name)),
            Op.If => Evaluate(node[Evaluate(node[0]) != 0 ? 1 : 2]),
            Op.Output => Call(node[0])[node.Index],
            _ => node.Op.IsUnary()
                ? Arithmetic.Apply(node.Op, Evaluate(node[0]))
                : Arithmetic.Apply(node.Op, Evaluate(node[0]), Evaluate(node[1])),
        };

    private string Print(Expr node) => ExprPrinter.Print(node, index => Model.Variables[index].Name);

    private int IndexOf(string name) =>
        Enumerable.Range(0, Model.Variables.Count).Single(index => Model.Variables[index].Name == name);

    private double[] Call(Expr call)
    {
        double[] outputs = new double[call.Function.OutputCount];
        ((ScalarFunction)call.Function).Invoke(context, [.. call.Arguments.Select(Evaluate)], outputs);
        return outputs;
    }
}
