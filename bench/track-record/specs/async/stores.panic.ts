import * as preact from '@preact/signals-core';
import * as vue from '@vue/reactivity';
import { EventEmitter } from 'eventemitter3';
import * as mobx from 'mobx';
import { atom } from 'nanostores';
import { storeTarget } from 'panic-check/targets';
import { legacy_createStore as createRedux } from 'redux';
import { createStore as createZustand } from 'zustand/vanilla';

export const signals = storeTarget('@preact/signals-core', () => {
  const source = preact.signal(0);
  return {
    set: (value) => (source.value = value),
    get: () => source.peek(),
    subscribe: (listener) => source.subscribe(listener),
    transaction: preact.batch,
  };
});

export const reactivity = storeTarget('@vue/reactivity', () => {
  const source = vue.ref(0);
  return {
    set: (value) => (source.value = value),
    subscribe: (listener) => vue.watch(source, listener, { immediate: true }),
  };
});

export const emitter = storeTarget('eventemitter3', () => {
  const events = new EventEmitter();
  return {
    set: (value) => events.emit('value', value),
    subscribe(listener) {
      events.on('value', listener);
      return () => events.off('value', listener);
    },
  };
});

// It catches what a reaction throws, and would print it.
export const observable = storeTarget('mobx', () => {
  const box = mobx.observable.box(0);
  return {
    set: (value) => mobx.runInAction(() => box.set(value)),
    get: () => box.get(),
    subscribe: (listener) => mobx.autorun(() => listener(box.get()), { onError: () => {} }),
    transaction: mobx.runInAction,
  };
});

export const nano = storeTarget('nanostores', () => {
  const store = atom(0);
  return { set: (value) => store.set(value), subscribe: (listener) => store.subscribe(listener) };
});

export const redux = storeTarget('redux', () => {
  const store = createRedux((state: number = 0, action: { type: string; value?: number }) => action.value ?? state);
  return {
    set: (value) => store.dispatch({ type: 'set', value }),
    subscribe: (listener) => store.subscribe(() => listener(store.getState())),
  };
});

export const zustand = storeTarget('zustand', () => {
  const store = createZustand(() => 0);
  return { set: (value) => store.setState(value), subscribe: store.subscribe };
});
