using EqSim.Equations;
using EqSim.Externals;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Gives <c>getInstanceName()</c> and <c>randomKey()</c>. In a member they follow from its serial number, which only
/// the run knows.
/// </summary>
internal sealed class InstanceIdentity(ExprPool pool, InstanceTree tree, Populations populations, CallNodes callNodes)
{
    private TypedFunction MemberName =>
        field ??= External(StreamLibrary.MemberNameSymbol, "getInstanceName", DataType.String);

    private TypedFunction MemberKey => field ??= External(StreamLibrary.MemberKeySymbol, "randomKey", DataType.Real);

    public Expr NameOf(Instance instance, SourceSpan span) =>
        WithSerials(
            instance,
            pool.Text(tree.Top.Class.Name + (instance.Name == "" ? "" : "." + OwnName(instance))),
            MemberName,
            span
        );

    /// <summary>The model's own name has no part in it, so a variant of a model draws the same numbers.</summary>
    public Expr KeyOf(Instance instance, SourceSpan span) =>
        WithSerials(instance, pool.Constant(StreamLibrary.KeyOf(OwnName(instance))), MemberKey, span);

    /// <summary>With <c>[:]</c> for the subscripts of members.</summary>
    public static string OpenName(Instance instance) =>
        MemberAround(instance) is not { Owner: { } population } member
            ? instance.Name
            : string.Concat(
                OpenName(population.Parent),
                population.Name[population.Parent.Name.Length..],
                FlatRoster.AnyRow,
                instance.Name[member.Name.Length..]
            );

    private static string OwnName(Instance instance) =>
        instance.Domain.HasAxes
            ? throw new ElementsDifferException(instance.Domain.Iterators, "its elements ask for their names")
            : OpenName(instance);

    private static Instance? MemberAround(Instance? instance) =>
        instance?.Owner is not { } slot || instance.IsStatic ? null
        : slot.Component is { IsPopulation: true, IsInbox: false } ? instance
        : MemberAround(instance.Parent);

    private static TypedFunction External(string symbol, string name, DataType type)
    {
        Local[] inputs = [new("outer", type), new("serial", DataType.Real)];
        var result = new Local("result", type);
        var body = new FunctionBody(
            [.. inputs.Append(result).Select(local => new Declaration(local, [], null, default))],
            [],
            new ExternalCall(
                "C",
                symbol,
                [.. inputs.Select(local => new LocalExpression(local, default))],
                new LocalExpression(result, default),
                default
            )
        );
        return new TypedFunction(name, inputs, [result], () => body, default);
    }

    private Expr WithSerials(Instance instance, Expr open, TypedFunction fill, SourceSpan span) =>
        MemberAround(instance) is not { } member
            ? open
            : callNodes
                .Opaque(
                    fill,
                    [WithSerials(member.Parent!, open, fill, span), populations.SerialOf(member)],
                    [ValueShape.Scalar],
                    span
                )[0]
                .Scalar;
}
