using System.Collections.Concurrent;

namespace EqSim.Studio.Workers;

/// <summary>What the page has asked of a run. One thread takes the orders in, and the run's own heeds them.</summary>
internal sealed class RunControl
{
    private readonly ConcurrentQueue<ControlOrder> orders = [];
    private readonly object signal = new();

    public bool IsPaused { get; private set; }

    /// <summary>As in <see cref="RunOrder"/>.</summary>
    public double Speed { get; set; }

    public void Take(ControlOrder order)
    {
        lock (signal)
        {
            orders.Enqueue(order);
            Monitor.Pulse(signal);
        }
    }

    /// <summary>Sleeps until there is an order, or for at most so long.</summary>
    public void Wait(TimeSpan longest)
    {
        lock (signal)
        {
            if (orders.IsEmpty)
            {
                Monitor.Wait(signal, longest);
            }
        }
    }

    /// <exception cref="OperationCanceledException">The run is to stop.</exception>
    public void Heed(Action<string, double> set)
    {
        while (orders.TryDequeue(out ControlOrder? order))
        {
            switch (order.Action)
            {
                case ControlAction.Stop:
                    throw new OperationCanceledException();
                case ControlAction.Set:
                    set(order.Name, order.Value);
                    break;
                case ControlAction.Speed:
                    Speed = order.Value;
                    break;
                default:
                    IsPaused = order.Action == ControlAction.Pause;
                    break;
            }
        }
    }
}
