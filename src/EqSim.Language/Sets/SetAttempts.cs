using System.Collections;
using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Tries to flatten a clause as a set, and takes back all that it has made if that fails.</summary>
internal sealed class SetAttempts(
    VariableTable variables,
    SetDependencies dependencies,
    FlatOutput output,
    EventNotes eventNotes
)
{
    private readonly IList[] lists =
    [
        output.Equations,
        output.InitialEquations,
        output.Actions,
        output.InitialActions,
        eventNotes.MustBeDiscrete,
        eventNotes.ReadBefore,
        eventNotes.WhenTargets,
    ];

    /// <summary>Tries work that adds no axes itself, and tells whether it has succeeded.</summary>
    public bool Try(Activation frame, IList made, Action work)
    {
        string? obstacle = Try(frame, frame.Domain, made, () =>
        {
            work();
            return true;
        });
        return obstacle is null;
    }

    /// <summary>Null if it has succeeded; otherwise why not. An error is left for the scalars to find again.</summary>
    /// <param name="domain">The frame's while the work is done. The work answers for the axes that this adds.</param>
    /// <param name="made">Where else the work puts what it makes.</param>
    /// <param name="work">Tells whether its result is worth keeping.</param>
    public string? Try(Activation frame, Domain domain, IList? made, Func<bool> work)
    {
        IEnumerable<IList> all = made is null ? lists : lists.Union([made]);
        Mark[] marks = [.. all.Select(list => new Mark(list, list.Count))];
        int variableCount = variables.Count;
        Domain outer = frame.Domain;
        string? obstacle;
        try
        {
            frame.Domain = domain;
            obstacle = work()
                ? dependencies.WhyNotInSet(
                    marks.SelectMany(mark => mark.Added).SelectMany(clause => InNewSet(clause, outer)),
                    outer.Box.Rank + 1
                )
                : "no long array has a part in it";
        }
        catch (ElementsDifferException differing) when (differing.Concerns(domain.Iterators.Skip(outer.Box.Rank)))
        {
            obstacle = differing.Message;
        }
        catch (EqSimException failure) when (IsWorthFindingAgain(failure, domain.Box.Count / outer.Box.Count))
        {
            obstacle = "with one set of equations for all elements, " + SetPolicy.AtFirstElement(failure.Error.Message);
        }
        finally
        {
            frame.Domain = outer;
        }

        if (obstacle is not null)
        {
            Array.ForEach(marks, mark => mark.Undo());
            variables.Retract(variableCount);
            frame.Invariants.Clear();
        }

        return obstacle;
    }

    // A subscript is known to be out of range, perhaps only in the last round. Any other error shows in the first.
    private static bool IsWorthFindingAgain(EqSimException failure, long rounds) =>
        rounds
        <= (failure is SubscriptOutOfRangeException ? SetPolicy.MostElementsWorthSpellingOut : Budget.MostElements);

    /// <summary>The expressions of an equation or an action that has more axes than a domain.</summary>
    private static List<Expr> InNewSet(object? clause, Domain outer) =>
        clause switch
        {
            FlatEquation equation when equation.Origin.Domain.Box.Rank > outer.Box.Rank =>
            [
                equation.Left,
                equation.Right,
            ],
            FlatAction action when action.Origin.Domain.Box.Rank > outer.Box.Rank => action.Expressions(),
            _ => [],
        };

    /// <summary>How long a list was before an attempt.</summary>
    private readonly record struct Mark(IList List, int Count)
    {
        public IEnumerable<object?> Added
        {
            get
            {
                for (int i = Count; i < List.Count; i++)
                {
                    yield return List[i];
                }
            }
        }

        public void Undo()
        {
            while (List.Count > Count)
            {
                List.RemoveAt(List.Count - 1);
            }
        }
    }
}
