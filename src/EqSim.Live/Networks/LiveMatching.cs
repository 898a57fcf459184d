namespace EqSim.Live;

/// <summary>A variable of a component, or the potential that connected ones share.</summary>
internal sealed class Sought(int order)
{
    /// <summary>Of the derivative that is solved for.</summary>
    public int Order { get; set; } = order;

    public Demand? MetBy { get; set; }
}

/// <summary>A way in which a <see cref="Demand"/> holds an unknown.</summary>
/// <param name="Contact">Set if the way leads through a connection.</param>
internal readonly record struct Incident(Sought Unknown, int Order, Contact? Contact);

/// <summary>An equation of a component, or the balance of connected flows.</summary>
internal abstract class Demand
{
    /// <summary>How often it is differentiated.</summary>
    public int Order { get; set; }

    public Incident? Solves { get; set; }

    public bool IsGone { get; set; }

    public abstract IEnumerable<Incident> Incidents { get; }
}

/// <summary>
/// Keeps the equations of a network matched to its unknowns, with as many derivatives as can be, and repairs that from
/// what an edit has touched. It is the Hungarian method, whose duals are the orders of Pantelides' algorithm.
/// </summary>
/// <param name="onRouted">Told of each contact through which an equation has come to be solved.</param>
internal sealed class LiveMatching(Action<Contact> onRouted)
{
    private readonly Queue<Demand> unmet = [];
    private int unsolvedCount;

    public void Add(Demand equation) => unmet.Enqueue(equation);

    public Sought NewUnknown(int order)
    {
        unsolvedCount++;
        return new Sought(order);
    }

    public void Remove(Demand equation)
    {
        Release(equation);
        equation.IsGone = true;
    }

    public void Remove(Sought unknown)
    {
        Release(unknown.MetBy);
        unsolvedCount--;
    }

    /// <summary>Takes an equation's unknown from it.</summary>
    public void Release(Demand? equation)
    {
        if (equation?.Solves is { Unknown: var unknown })
        {
            unknown.MetBy = null;
            equation.Solves = null;
            unsolvedCount++;
            unmet.Enqueue(equation);
        }
    }

    /// <summary>Tells whether every equation and every unknown is matched. If not, later edits may mend that.</summary>
    public bool Repair() => MeetAll() && unsolvedCount == 0;

    /// <summary>Tells whether every equation can be given an unknown.</summary>
    public bool MeetAll()
    {
        while (unmet.TryPeek(out Demand? equation))
        {
            if (equation is { IsGone: false, Solves: null } && !Augment(equation))
            {
                return false;
            }

            unmet.Dequeue();
        }

        return true;
    }

    private static int SlackOf(Stride step) => step.Incident.Unknown.Order - step.Equation.Order - step.Incident.Order;

    // Breadth first, so that as few components as may be change their causality.
    private bool Augment(Demand root)
    {
        Dictionary<Sought, Stride> reached = [];
        List<Demand> visited = [root];
        List<Stride> slack = [];
        Queue<Stride> steps = new(root.Incidents.Select(incident => new Stride(root, incident)));
        do
        {
            while (steps.TryDequeue(out Stride step))
            {
                Sought unknown = step.Incident.Unknown;
                if (!reached.ContainsKey(unknown) && SlackOf(step) > 0)
                {
                    slack.Add(step);
                }
                else if (reached.TryAdd(unknown, step))
                {
                    if (unknown.MetBy is not { } next)
                    {
                        Flip(unknown, reached);
                        return true;
                    }

                    visited.Add(next);
                    foreach (Incident incident in next.Incidents)
                    {
                        steps.Enqueue(new Stride(next, incident));
                    }
                }
            }

            slack.RemoveAll(step => reached.ContainsKey(step.Incident.Unknown));
            Differentiate(visited, reached.Keys, slack.Count == 0 ? 0 : slack.Min(SlackOf));
            slack.ForEach(steps.Enqueue);
            slack.Clear();
        } while (steps.Count > 0);
        return false;
    }

    private static void Differentiate(List<Demand> equations, IEnumerable<Sought> unknowns, int times)
    {
        equations.ForEach(equation => equation.Order += times);
        foreach (Sought unknown in unknowns)
        {
            unknown.Order += times;
        }
    }

    private void Flip(Sought free, Dictionary<Sought, Stride> reached)
    {
        unsolvedCount--;
        for (Sought? unknown = free; unknown is not null; )
        {
            var (equation, incident) = reached[unknown];
            unknown.MetBy = equation;
            unknown = equation.Solves?.Unknown;
            equation.Solves = incident;
            if (incident.Contact is { } contact)
            {
                onRouted(contact);
            }
        }
    }

    private readonly record struct Stride(Demand Equation, Incident Incident);
}
