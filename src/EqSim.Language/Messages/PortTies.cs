using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Messages;

/// <summary>Makes the variables that say which members a <see cref="Tie"/> of message ports joins.</summary>
internal sealed class PortTies(ExprPool pool, InstanceTree tree, FlatOutput output, SetPolicy policy)
{
    public List<PortTie> All { get; } = [];

    /// <param name="source">The number of the port that sends, which is at the tie's left end.</param>
    public void Add(int source, int target, Tie tie, Origin origin)
    {
        policy.ForbidSets("messages pass between single members");
        TieEnd? moving = Array.Find([tie.Left, tie.Right], end => end.Moves);
        Expr holds = moving?.Members!.Value.Shifted(-moving.Offset!.Value).HoldsIn(moving.Roster!) ?? pool.One;
        Domain domain = tie.Pairs?.Roster.Rows ?? moving?.Roster!.Rows ?? Domain.Point;
        int Define(Expr position)
        {
            string name = FormattableString.Invariant($"$way{output.GeneratedCount}");
            Expr variable = output.Generate(
                new FlatVariable(name, ScalarType.Real, Variability.Discrete, origin.Span) { Domain = domain }
            );
            Expr value = tie.Pairs?.InRow(position) ?? position;
            output.Equations.Add(new FlatEquation(variable, value, origin.MovedTo(domain), EquationKind.Assignment));
            return variable.Index;
        }

        Expr from = pool.If(holds & (tie.Condition ?? pool.One), PositionOf(tie.Left), pool.Constant(PortTie.None));
        if (!Array.TrueForAll([from, PositionOf(tie.Right)], ChangesOnlyWithMembers))
        {
            tie.Roster.AskToUnroll($"'{origin.Span.Text}' singles out members");
        }

        All.Add(new PortTie(source, target, domain.Roster, Define(from), Define(PositionOf(tie.Right))));
    }

    private Expr PositionOf(TieEnd end) => end.Member?.Position ?? pool.One;

    private bool ChangesOnlyWithMembers(Expr value) =>
        !value.Has(Contents.Time)
        && new VariableFinder()
            .All(value)
            .TrueForAll(variable =>
                tree.Variables.OwnerOf(variable)?.Component
                    is null
                        or { IsSetByRun: true }
                        or { Variability: <= Variability.Parameter }
            );
}
