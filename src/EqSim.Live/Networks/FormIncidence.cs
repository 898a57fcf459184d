using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>A variable that an equation can be solved for, and its highest derivative there.</summary>
internal readonly record struct Mention(int Variable, int Order);

/// <summary>Which of its own variables each equation of a form can determine.</summary>
internal sealed class FormIncidence
{
    private readonly ComponentForm form;

    public FormIncidence(ComponentForm form)
    {
        this.form = form;
        ContactOf = [.. Enumerable.Repeat(-1, form.OwnCount)];
        foreach (var (index, contact) in form.Contacts.Index())
        {
            ContactOf[contact.Variable] = index;
        }

        Equations = [.. form.Model.Equations.Select(Of)];
        Orders = new int[form.OwnCount];
        foreach (Mention mention in Equations.SelectMany(equation => equation))
        {
            Orders[mention.Variable] = Math.Max(Orders[mention.Variable], mention.Order);
        }
    }

    public Mention[][] Equations { get; }

    /// <summary>By variable, the highest derivative in any equation.</summary>
    public int[] Orders { get; }

    /// <summary>By variable, its position among the form's contacts, or -1.</summary>
    public int[] ContactOf { get; }

    public bool IsUnknown(int variable) =>
        variable < form.OwnCount
        && form.Model.Variables[variable]
            is { Variability: > Variability.Parameter, Direction: not PortDirection.Input };

    private bool CanBeSolvedFor(int variable) =>
        IsUnknown(variable)
        && (ContactOf[variable] < 0 || form.Contacts[ContactOf[variable]].Direction != PortDirection.Input);

    private bool IsContinuous(Mention mention) =>
        form.Model.Variables[mention.Variable].Variability == Variability.Continuous;

    private Mention[] Of(FlatEquation equation)
    {
        Dictionary<int, int> orders = [];
        HashSet<(Expr, int)> seen = [];
        void Visit(Expr node, int order)
        {
            if (!node.Has(Contents.Variable) || IsKnownBetweenEvents(node) || !seen.Add((node, order)))
            {
                return;
            }

            if (node.Op == Op.Variable && CanBeSolvedFor(node.Index))
            {
                orders[node.Index] = Math.Max(order, orders.GetValueOrDefault(node.Index));
            }

            foreach (Expr argument in node.Arguments.Skip(node.Op == Op.If ? 1 : 0))
            {
                Visit(argument, node.Op == Op.Der ? order + 1 : order);
            }
        }

        Visit(equation.Left, 0);
        bool hasTarget = equation.Kind is EquationKind.When or EquationKind.Assignment;
        if (!hasTarget)
        {
            Visit(equation.Right, 0);
        }

        Mention[] all = [.. orders.Select(pair => new Mention(pair.Key, pair.Value))];
        return Array.Exists(all, IsContinuous) ? Array.FindAll(all, IsContinuous) : all;
    }

    private static bool IsKnownBetweenEvents(Expr node) =>
        node.Op is Op.Pre or Op.Event or Op.Delay or Op.Sample || node.Op.IsRelation();
}
