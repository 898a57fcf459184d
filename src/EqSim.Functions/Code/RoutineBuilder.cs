using EqSim.Equations;
using EqSim.Execution.Values;
using EqSim.Symbolic;

namespace EqSim.Functions.Code;

/// <summary>Collects the variables and steps of one routine.</summary>
internal sealed class RoutineBuilder
{
    // The interpreter and the C# compiler recurse over blocks, on stacks that are not ours.
    private const int DeepestBlock = 250;

    private readonly List<Variable> variables = [];
    private List<Step> steps = [];
    private int depth;

    /// <summary>Of the statement that the next steps belong to.</summary>
    public SourceSpan Span { get; set; }

    public static Term Number(double value) => new NumberTerm(value);

    /// <summary>An operation on scalars, or on each element. Without a place, one on scalars is unchecked.</summary>
    public static Term Apply(Op op, string? place, params Term[] operands) =>
        operands switch
        {
            [NumberTerm number] when op == Op.Negate => Number(-number.Value),
            _ when operands.Any(operand => operand.Rank > 0) => new MapTerm(op, place ?? "", operands),
            [_, NumberTerm { Value: not 0 }] when op == Op.Divide => new OperationTerm(op, null, operands),
            _ => new OperationTerm(op, Scalars.IsChecked(op) ? place : null, operands),
        };

    /// <summary>An element or a slice. Dimensions beyond the last subscript are kept whole.</summary>
    public static Term Index(Term array, string place, params Term[] subscripts)
    {
        int rank = array.Rank - subscripts.Count(subscript => subscript.Rank == 0);
        Primitive primitive =
            rank > 0 ? Primitive.Slice
            : array.Rank == 1 ? Primitive.Element1
            : array.Rank == 2 ? Primitive.Element2
            : Primitive.Element;
        return subscripts.Length == 0 ? array : new PrimitiveTerm(primitive, rank, place, [array, .. subscripts]);
    }

    public static Term Size(Term array, int dimension) =>
        new PrimitiveTerm(Primitive.Size, 0, "", array, Number(dimension));

    public static Term Fill(Term element, string place, params Term[] sizes) =>
        sizes.Length == 0
            ? element
            : new PrimitiveTerm(Primitive.Fill, element.Rank + sizes.Length, place, [element, .. sizes]);

    public static Term ZerosLike(Term term) =>
        term.Rank == 0 ? NumberTerm.Zero : new PrimitiveTerm(Primitive.ZerosLike, term.Rank, "", term);

    /// <summary>The same value, sharing no storage with a variable or a constant.</summary>
    public static Term Unshared(Term term) =>
        term.Rank == 0 || term is PrimitiveTerm or MapTerm
            ? term
            : new PrimitiveTerm(Primitive.Copy, term.Rank, "", term);

    /// <summary>A builder that goes on with the variables of a finished body.</summary>
    public static RoutineBuilder Extending(RoutineBody body)
    {
        var builder = new RoutineBuilder();
        builder.variables.AddRange(body.Variables);
        return builder;
    }

    public Variable Declare(string name, int rank, bool isStepwise = false)
    {
        variables.Add(new Variable(name, rank, variables.Count) { IsStepwise = isStepwise });
        return variables[variables.Count - 1];
    }

    public Variable[] Declare(IEnumerable<Parameter> parameters) =>
        [.. parameters.Select(parameter => Declare(parameter.Name, parameter.Rank, !parameter.IsReal))];

    public void Add(Step step) => steps.Add(step with { Span = Span });

    public void AddRange(IEnumerable<Step> finished) => steps.AddRange(finished);

    public void Assign(Variable target, Term value) => Add(new AssignStep(target, value));

    /// <summary>A new variable that holds the term's present value.</summary>
    public Variable Capture(Term term)
    {
        Variable variable = Declare("", term.Rank);
        Assign(variable, term);
        return variable;
    }

    /// <summary>A new scalar with a first value, which derivatives take as constant.</summary>
    public Variable Counter(double start)
    {
        Variable counter = Declare("", 0, isStepwise: true);
        Assign(counter, Number(start));
        return counter;
    }

    /// <summary>The term in a form that costs nothing to read again.</summary>
    public Term Share(Term term) => term.Operands.Length == 0 ? term : Capture(term);

    /// <summary>The steps that an action adds, kept apart from the others.</summary>
    public Step[] Block(Action add)
    {
        List<Step> outer = steps;
        SourceSpan span = Span;
        steps =
            ++depth <= DeepestBlock
                ? []
                : throw new EqSimException(
                    LimitCodes.TooDeep,
                    $"This function nests more than {DeepestBlock} branches and loops, counting each 'elseif' as one.",
                    Span,
                    "Use an array and a subscript, or split the function."
                );
        add();
        depth--;
        Step[] block = [.. steps];
        steps = outer;
        Span = span;
        return block;
    }

    /// <summary>Adds a loop from 1 to a count.</summary>
    public void Repeat(Term count, Action<Variable> addBody)
    {
        Variable counter = Declare("", 0);
        Add(
            new ForStep(
                counter,
                NumberTerm.One,
                Share(count),
                Block(() => addBody(counter)),
                Execution.Values.Place.Of(Span)
            )
        );
    }

    public RoutineBody Finish() => new(variables, [.. steps]);
}
