using EqSim.Functions.Tree;
using EqSim.Language.Classes;

namespace EqSim.Language.Typing;

internal sealed record IteratorChain(Local Iterator, IteratorChain? Outer);

/// <summary>Where an expression or a clause stands.</summary>
internal sealed record TypingScope(ClassNode Class)
{
    public IteratorChain? Iterators { get; init; }

    /// <summary>
    /// Gives what stands for a component that has no instance: a local of a function, or an argument.
    /// </summary>
    public Func<ComponentNode, TypedExpression?>? Substitute { get; init; }

    /// <summary>The value of <c>end</c>, inside a subscript.</summary>
    public Func<TypedExpression>? End { get; init; }

    public bool InFunction { get; init; }

    public bool InAlgorithm { get; init; }

    public bool InInitialSection { get; init; }

    public bool InWhen { get; init; }

    public bool InClockedWhen { get; init; }

    public bool InLoop { get; init; }

    /// <summary>Among the equations that hold throughout the run.</summary>
    public bool InPlainEquations => !(InWhen || InClockedWhen || InAlgorithm || InInitialSection);

    public TypingScope With(Local iterator) => this with { Iterators = new IteratorChain(iterator, Iterators) };

    public Local? Iterator(string name)
    {
        IteratorChain? link = Iterators;
        while (link is not null && link.Iterator.Name != name)
        {
            link = link.Outer;
        }

        return link?.Iterator;
    }
}
