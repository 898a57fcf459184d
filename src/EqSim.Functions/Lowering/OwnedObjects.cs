using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Lowering;

/// <summary>
/// The external objects that one call of a function constructs. They are destroyed when it ends, also by an error, the
/// last made first (section 12.9.7).
/// </summary>
internal sealed class OwnedObjects(RoutineBuilder code)
{
    private readonly List<TypedFunction> destructors = [];

    /// <summary>A row for each object: its handle, and the position of its destructor.</summary>
    private Variable Rows => field ??= code.Declare("", 2);

    /// <summary>Adds the steps that note an object which has just been constructed.</summary>
    public void Add(Term handle, TypedFunction destructor)
    {
        var row = new PrimitiveTerm(Primitive.Stack, 1, "", handle, Number(destructors.Count));
        code.Assign(
            Rows,
            new PrimitiveTerm(Primitive.Concatenate, 2, "", NumberTerm.One, Fill(row, "", NumberTerm.One), Rows)
        );
        destructors.Add(destructor);
    }

    /// <summary>Adds the steps of the whole function, with what destroys its objects.</summary>
    public void AddAround(Step[] body)
    {
        if (destructors.Count == 0)
        {
            code.AddRange(body);
            return;
        }

        code.Assign(Rows, Fill(NumberTerm.Zero, "", NumberTerm.Zero, Number(2)));
        code.Add(new TryStep(body, NumberTerm.Zero, code.Block(() => code.Repeat(Size(Rows, 1), Destroy))));
    }

    private void Destroy(Variable row)
    {
        Variable handle = code.Capture(Index(Rows, "", row, NumberTerm.One));
        for (int kind = 0; kind < destructors.Count; kind++)
        {
            Routine destructor = FunctionLowering.RoutineOf(destructors[kind]);
            Term isOfKind = Apply(Op.Equal, null, Index(Rows, "", row, Number(2)), Number(kind));
            code.Add(new IfStep(isOfKind, code.Block(() => code.Add(new CallStep(destructor, [handle], []))), []));
        }

        code.Add(new CheckStep(new PrimitiveTerm(Primitive.Release, 0, "", handle)));
    }
}
