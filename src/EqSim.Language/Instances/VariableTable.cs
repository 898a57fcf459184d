using EqSim.Equations;

namespace EqSim.Language.Instances;

/// <summary>
/// Numbers the variables as they arise: those that are declared, those that are generated, iterators, and the elements
/// of arrays that are kept whole.
/// </summary>
internal sealed class VariableTable
{
    private readonly List<Slot?> owners = [];
    private readonly Dictionary<int, FlatVariable> generated = [];
    private readonly Dictionary<int, ArrayElement> elements = [];

    public int Count => owners.Count;

    /// <summary>Iterators are among them.</summary>
    public IReadOnlyDictionary<int, FlatVariable> Generated => generated;

    public void Declare(Slot slot)
    {
        slot.FirstVariable = Count;
        for (int offset = 0; offset < slot.Count; offset++)
        {
            owners.Add(slot);
        }
    }

    public int Generate(FlatVariable variable)
    {
        generated[Count] = variable with { IsGenerated = true };
        owners.Add(null);
        return Count - 1;
    }

    public int Add(ArrayElement element)
    {
        elements[Count] = element;
        owners.Add(owners[element.Array]);
        return Count - 1;
    }

    /// <summary>
    /// Takes back the variables that have been generated from a number on, since their equations are gone.
    /// </summary>
    public void Retract(int first)
    {
        for (int variable = first; variable < Count; variable++)
        {
            if (generated.GetValueOrDefault(variable) is { Form: VariableForm.Stored } unused)
            {
                generated[variable] = unused with { Form = VariableForm.Replaced };
            }
        }
    }

    /// <summary>The component that a variable belongs to; null if it is generated.</summary>
    public Slot? OwnerOf(int variable) => variable < Count ? owners[variable] : null;

    public ArrayElement? ElementOf(int variable) => elements.GetValueOrDefault(variable);

    /// <summary>The stored variable that holds a variable's value: its array, or itself.</summary>
    public int ArrayOf(int variable) => ElementOf(variable)?.Array ?? variable;

    public bool IsIterator(int variable) =>
        OwnerOf(variable) is null && generated.GetValueOrDefault(variable)?.Form == VariableForm.Iterator;

    /// <summary>Of the variable, or of the array that it is an element of.</summary>
    public Domain DomainOf(int variable) => owners[variable]?.Domain ?? generated[ArrayOf(variable)].Domain;

    /// <summary>
    /// Adds what is missing to the flat variables: elements take after their arrays as those are now.
    /// </summary>
    /// <param name="declared">Gives a declared variable.</param>
    public List<FlatVariable> ToFlat(Func<int, FlatVariable> declared)
    {
        var all = new List<FlatVariable>(Count);
        for (int variable = 0; variable < Count; variable++)
        {
            all.Add(
                ElementOf(variable) is { } element ? Like(all[element.Array], element)
                : owners[variable] is null ? generated[variable]
                : declared(variable)
            );
        }

        return all;
    }

    private static FlatVariable Like(FlatVariable array, ArrayElement element) =>
        array.WithoutExpressions() with
        {
            Name = NameOf(array.Name, element),
            Form = array.Form == VariableForm.Replaced ? array.Form : VariableForm.Element,
            Element = element,
            Domain = Domain.Point,
            Order = null,
        };

    /// <summary>Subscripts that are not constant are shown as iterators.</summary>
    public static string NameOf(string arrayName, ArrayElement element) =>
        IndexedText.Show(
            IndexedText.Of(
                arrayName,
                new IndexMap([
                    .. element.Subscripts.Select(
                        (subscript, axis) =>
                            subscript.IsConstant ? Subscript.Constant(subscript.Index) : Subscript.Along(axis)
                    ),
                ])
            )
        );
}
