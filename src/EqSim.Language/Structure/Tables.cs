using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The populations and inboxes that are tables.</summary>
internal sealed class Tables(ExprPool pool, InstanceTree tree, FlatOutput output, RunVariables runVariables, Unrolling unrolling)
{
    private readonly Dictionary<Expr, Table> bySize = [];
    private readonly VariableFinder finder = new();

    public List<Table> All { get; } = [];

    /// <summary>Makes a population or an inbox a table, unless it is unrolled. Tells which.</summary>
    public bool TryOpen(Slot slot)
    {
        if (slot.Parent.Table is { } enclosing)
        {
            enclosing.AskToUnroll(slot.Component.IsInbox ? "its members receive messages" : "its members have populations of their own");
            return false;
        }

        if (slot.Parent.IsStatic || unrolling.TemplateOf(slot.Component.FullName) is not { } template)
        {
            return false;
        }

        var table = new Table(All.Count + 1, slot, template, runVariables.Size(slot), unrolling);
        table.Position = runVariables.Position(table);
        All.Add(slot.Table = bySize[table.Size] = table);
        return true;
    }

    /// <summary>The table of which a variable is a column.</summary>
    public Table? Of(Expr variable) =>
        variable.Op != Op.Variable ? null
        : variable.Index < tree.VariableCount ? tree.OwnerOf(variable.Index).EnclosingTable
        : All.ElementAtOrDefault(output.Generated[variable.Index - tree.VariableCount].Table - 1);

    /// <summary>The table whose size an expression is.</summary>
    public Table? Measured(Expr size) => bySize.GetValueOrDefault(size);

    /// <summary>A table whose size or columns an expression reads.</summary>
    public Table? Mentioned(Expr value) => All.Count == 0 ? null : finder.All(value).Select(pool.Variable)
        .Select(variable => Of(variable) ?? bySize.GetValueOrDefault(variable)).FirstOrDefault(table => table is not null);
}
